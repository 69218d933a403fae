// Runs at the end of a report, and leaves what it saw in the page's title, as character codes.
const all = (selector) => [...document.querySelectorAll(selector)];
const seen = {
  sections: all("section").map((section) => section.id),
  foreign: all("img, iframe, object, link, script, [src], [onerror], [onload]").length - 1,
  brokenLinks: all("a").filter((link) => !document.getElementById(link.getAttribute("href").slice(1))).length,
  requirement: all(".requirements td").slice(0, 2).map((cell) => cell.textContent),
  files: all(".listing > summary").map((summary) => summary.textContent),
  tooWide: document.documentElement.scrollWidth > window.innerWidth,
  clippedLabels: all("svg text").filter((text) => {
    const [inner, outer] = [text, text.ownerSVGElement].map((element) => element.getBoundingClientRect());
    return inner.left < outer.left || inner.right > outer.right;
  }).length,
  elements: all("*").length,
};

// Unfolds the tree down to its last step, and follows that to the source.
const link = all(".tree div > a.line").at(-1);
seen.foldedAtFirst = !link.checkVisibility();
for (const fold of all(".tree details:not([open])").filter((fold) => fold.contains(link))) {
  fold.querySelector("summary").click();
}
seen.unfolds = link.checkVisibility();
link.click();
setTimeout(() => {
  const line = document.querySelector(":target");
  seen.step = link.parentElement.querySelector("code").textContent;
  seen.line = line.checkVisibility() && line.textContent.trim();
  document.title = [...JSON.stringify(seen)].map((c) => c.charCodeAt(0).toString(16)).join(" ");
}, 100);
