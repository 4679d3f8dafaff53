// Works the controls of every figure on the page, including those that a notebook adds later.
// It is put on one line, so a comment must be a line of its own, and statements need semicolons.
window.grauntControls ??= (() => {
  const SVG = "http://www.w3.org/2000/svg";
  const timers = new WeakMap();
  const control = (figure, action) => figure.querySelector(`[data-graunt=${action}]`);

  const showFrame = (figure, position) => {
    const slider = figure.querySelector("input");
    const value = JSON.parse(slider.dataset.values)[position];
    slider.value = position;
    slider.setAttribute("aria-valuetext", value);
    figure.querySelector(".graunt-step b").textContent = value;
    for (const svg of figure.querySelectorAll("svg")) {
      svg.querySelectorAll(".graunt-frame").forEach((frame, index) => {
        frame.setAttribute("display", index === position ? "inline" : "none");
      });
    }
  };

  const pause = (figure) => {
    clearInterval(timers.get(figure));
    if (timers.delete(figure)) control(figure, "play").textContent = "Play";
  };

  // From the present frame to the last, or from the first if it is at the end already.
  const play = (figure) => {
    if (timers.has(figure)) return pause(figure);
    const slider = figure.querySelector("input");
    const last = Number(slider.max);
    if (slider.valueAsNumber === last) showFrame(figure, 0);
    const advance = () => {
      showFrame(figure, Math.min(slider.valueAsNumber + 1, last));
      if (slider.valueAsNumber === last) pause(figure);
    };
    // About eight seconds in all, and never too fast or too slow to follow.
    timers.set(figure, setInterval(advance, Math.min(Math.max(8000 / last, 150), 900)));
    control(figure, "play").textContent = "Pause";
  };

  const backgroundOf = (element) => {
    if (!element) return "Canvas";
    const colour = getComputedStyle(element).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? backgroundOf(element.parentElement) : colour;
  };

  const enlarge = (figure) => {
    if (figure.closest("dialog")) return figure.closest("dialog").close();
    pause(figure);
    const copy = figure.cloneNode(true);
    copy.removeAttribute("id");
    control(copy, "enlarge").textContent = "Close";
    const dialog = document.createElement("dialog");
    const { color, fontFamily } = getComputedStyle(figure);
    Object.assign(dialog.style, { color, fontFamily, background: backgroundOf(figure) });
    dialog.className = "graunt-enlarged";
    dialog.ariaLabel = "The figure, enlarged";
    dialog.append(copy);
    dialog.addEventListener("close", () => {
      pause(copy);
      if (copy.querySelector("input")) showFrame(figure, copy.querySelector("input").valueAsNumber);
      dialog.remove();
    });
    document.body.append(dialog);
    dialog.showModal();
  };

  const svgElement = (name, attributes) => {
    const element = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  };

  // The frame that is showing, black on white, as one SVG file.
  const save = (figure) => {
    const file = svgElement("svg", { color: "black" });
    const title = svgElement("title", {});
    const step = figure.querySelector(".graunt-step")?.textContent ?? "";
    title.textContent = `${figure.querySelector("figcaption").textContent} ${step}`.trim();
    file.append(title, svgElement("rect", { width: "100%", height: "100%", fill: "white" }));
    let [width, top] = [0, 0];
    for (const row of figure.querySelectorAll(".graunt-row")) {
      let left = 0;
      for (const svg of row.children) {
        const group = svgElement("g", { transform: `translate(${left} ${top})` });
        group.append(...svg.cloneNode(true).children);
        group.querySelectorAll("[display=none]").forEach((frame) => frame.remove());
        file.append(group);
        left += svg.viewBox.baseVal.width;
      }
      width = Math.max(width, left);
      top += row.firstElementChild.viewBox.baseVal.height;
    }
    file.setAttribute("viewBox", `0 0 ${width} ${top}`);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(file)], { type: "image/svg+xml" }));
    link.download = `${figure.id || "figure"}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };

  document.addEventListener("input", ({ target }) => {
    if (!target.matches(".graunt-controls input")) return;
    pause(target.closest("figure"));
    showFrame(target.closest("figure"), target.valueAsNumber);
  });
  document.addEventListener("click", ({ target }) => {
    ({ play, enlarge, save })[target.dataset?.graunt]?.(target.closest("figure"));
  });
  // JupyterLab and the slides have uses of their own for these keys, and would take them first.
  window.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const moves = target.matches?.(".graunt-controls input") && /^(Arrow|Home|End)/.test(key);
    const presses = target.matches?.(".graunt-controls button") && [" ", "Enter"].includes(key) && !event.shiftKey;
    if (moves || presses || document.querySelector("dialog.graunt-enlarged")) event.stopPropagation();
  }, true);
  return true;
})();
