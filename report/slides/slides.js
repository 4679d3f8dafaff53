for (const figure of document.querySelectorAll("figure:has(svg)")) {
  const isOneWideRow = figure.querySelectorAll(".graunt-row").length === 1 && figure.querySelectorAll("svg").length > 1;
  figure.classList.toggle("tall", !isOneWideRow);
}

// A slide that holds too much shrinks until it fits.
function fitSlide() {
  const slide = Reveal.getCurrentSlide();
  const { height } = Reveal.getConfig();
  for (let percent = 100; percent >= 50; percent -= 4) {
    for (const part of slide.children) part.style.zoom = percent / 100;
    const isTooWide = [...slide.querySelectorAll("pre, .graunt-table > div")].some((part) => part.scrollWidth > part.clientWidth);
    if (slide.offsetHeight <= height && !isTooWide) break;
  }
}
Reveal.on("slidechanged", fitSlide);
Reveal.on("ready", fitSlide);
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  if (Reveal.isReady()) fitSlide();
});

// After the mouse has moved a slider, the keys and a presenter's remote turn the slides again.
document.addEventListener("pointerup", ({ target }) => {
  if (target.closest(".reveal .graunt-controls input")) target.blur();
});
