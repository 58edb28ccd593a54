// From disk, and on some hosts, a browser shows a linked notebook rather than saving
// it. So the page carries a copy, and the download button saves that.
function offerSource(link, stored) {
  const bytes = Uint8Array.from(atob(stored.textContent), (c) => c.charCodeAt(0));
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const saver = document.createElement("a");
    saver.download = decodeURIComponent(link.pathname.split("/").pop());
    saver.href = URL.createObjectURL(
      new Blob([bytes], { type: "application/octet-stream" }),
    );
    saver.click();
  });
}

// A phone shows no scroll bar, so nothing else says that a table or formula goes on.
function cueScrolling(box) {
  function update() {
    const edge = box.scrollLeft + box.clientWidth;
    box.classList.toggle("blx-scrolls", box.scrollWidth > box.clientWidth + 1);
    box.classList.toggle("blx-more", box.scrollWidth > edge + 1);
    box.style.setProperty("--blx-edge", `${edge}px`);
  }
  box.addEventListener("scroll", update);
  // Typesetting its formulas can widen a table. The cue itself changes the box's size.
  const sizes = new ResizeObserver(() => requestAnimationFrame(update));
  [box, ...box.children].forEach((part) => sizes.observe(part));
}

addEventListener("DOMContentLoaded", () => {
  const link = document.querySelector("a.btn-download-source-button");
  const stored = document.getElementById("blx-source");
  if (link && stored) offerSource(link, stored);
  document.querySelectorAll(".blx-table, .pst-scrollable-table-container").forEach(cueScrolling);
});

addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  for (const formula of document.querySelectorAll("div.math mjx-container")) {
    // Several numbers must stay beside their rows, and scroll with them.
    const numbered = formula.querySelectorAll("mjx-labels mjx-mtr").length === 1;
    formula.classList.toggle("blx-numbered", numbered);
    cueScrolling(numbered ? formula.querySelector("mjx-table") : formula);
  }
});
