// Helps readers who have a narrow screen, a keyboard or a screen reader.

// A control is named by the words that it shows, or else needs a name.
function nameControls() {
  for (const control of document.querySelectorAll("details.hide > summary, .search-button-field"))
    control.removeAttribute("aria-label");
  for (const expander of document.querySelectorAll(".bd-docs-nav summary")) {
    const page = expander.closest("li").querySelector("a").textContent.trim();
    expander.setAttribute("aria-label", `Pages under ${page}`);
  }
}

// On a phone, panels side by side start at full size, where their labels can be read.
function makeZoomable(output) {
  const pictures = [...output.querySelectorAll("img")].map(image => image.closest("a") ?? image);
  const box = Object.assign(document.createElement("div"), { className: "picture" });
  const button = Object.assign(document.createElement("button"), { className: "zoom" });
  pictures[0].before(box, button);
  box.append(...pictures);
  const zoom = large => {
    box.classList.toggle("large", large);
    button.textContent = large ? "Fit the figure to the screen" : "Enlarge the figure";
  };
  button.onclick = () => {
    zoom(!box.classList.contains("large"));
    markWide([box]);
  };
  zoom(Boolean(output.querySelector(".side-by-side")));
}

// Printed sentences wrap on a phone, so that their numbers show. Printed columns must not.
function markSentences(output) {
  output.classList.toggle("sentences", !/ {2}/.test(output.textContent));
}

const SCROLLING = ".math, .picture, .ledger-scroll, .output.text_html, .output.text_latex";

function isWide(box) {
  const formula = box.matches("span.math") && box.querySelector("mjx-math");
  return (formula ? formula.offsetWidth : box.scrollWidth) > box.offsetWidth + 2;
}

// What is cut off at the right says so, and the keyboard can scroll it.
function markWide(boxes) {
  const wide = boxes.map(isWide); // all first, so that the page is laid out once
  boxes.forEach((box, place) => {
    box.classList.toggle("wide", wide[place]);
    if (wide[place]) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  });
}

addEventListener("DOMContentLoaded", () => {
  nameControls();
  document.querySelectorAll(".cell_output:has(img)").forEach(makeZoomable);
  document.querySelectorAll(".cell_output pre").forEach(markSentences);
  // The article's size changes when maths is drawn, a fold opens or the phone turns.
  const article = document.querySelector("article");
  const markAll = () => markWide([...article.querySelectorAll(SCROLLING)]);
  if (article) new ResizeObserver(() => requestAnimationFrame(markAll)).observe(article);
});
