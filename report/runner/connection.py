"""How JupyterLab's server connects to the kernel."""

import asyncio

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

# By then the server's lasting connections are made.
SECONDS_BEFORE_CLOSING = 5


class Connection(ZMQChannelsWebsocketConnection):
    """The server greets a new kernel on one socket, then closes that and at once opens others.

    The kernel's zeromq 0.6 can deadlock if one socket closes as another opens, and on a busy machine
    the notebook then never starts. So this closes the first one later.
    """

    def _handle_kernel_info_reply(self, msg: list[bytes]) -> None:
        greeting, self.kernel_info_channel = self.kernel_info_channel, None
        super()._handle_kernel_info_reply(msg)  # type: ignore[no-untyped-call]
        asyncio.get_running_loop().call_later(SECONDS_BEFORE_CLOSING, greeting.close)
