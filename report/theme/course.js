document.addEventListener("DOMContentLoaded", () => {
  // The page comes with it disabled, since on a slow machine it shows well before this runs.
  const button = document.querySelector(".page-tools button");
  button?.removeAttribute("disabled");
  button?.addEventListener("click", () => {
    const open = button.textContent === "Show all code";
    document.querySelectorAll("details.code").forEach((cell) => (cell.open = open));
    button.textContent = open ? "Hide all code" : "Show all code";
  });
  // The theme gives its sidebar captions the role of a heading, but no level.
  document.querySelectorAll(".caption[role=heading]").forEach((caption) => caption.setAttribute("aria-level", 2));
  // What scrolls sideways on a phone must be reachable from the keyboard.
  document.querySelectorAll(".table-wrapper, .math-wrapper").forEach((box) => (box.tabIndex = 0));
});
