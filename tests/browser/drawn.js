// What an Explorer shows, to the pixel. Two that follow the same widgets must agree on it.
(root) => {
  const shown = (selector) =>
    [...root.querySelectorAll(selector)].filter((e) => e.checkVisibility({ visibilityProperty: true }));
  // The offset keeps a round coordinate from falling on a tie.
  const pixels = (text) =>
    (text || "").replaceAll(" ", "").replace(/-?\d+\.?\d*(e-?\d+)?/g, (x) => Math.round(+x + 0.0137) + 0);
  return {
    words: shown("svg text").map((e) => e.textContent + pixels(e.parentNode.getAttribute("transform"))).sort(),
    lines: shown("path.line[d]")
      .filter((e) => e.getAttribute("d"))
      .map((e) => e.style.stroke + e.style.strokeWidth + pixels(e.getAttribute("d")))
      .sort(),
    locked: shown(".noUi-target").map((e) => e.hasAttribute("disabled")),
    inputs: shown("input, select").map((e) => [e.value, e.checked, e.disabled].join()),
  };
}
