// Start the deck. Its size is that of .slide in slides.css.

// A control keeps only its own keys while it has the focus. The rest go to the deck,
// so that a presenter's remote, which sends Page Down, still turns the slide.
function passToDeck(event) {
  const control = event.target.closest("figure :is(input, button, audio, .blx-sketch)");
  if (!control || worksControl(event) || /^(Tab|Shift)$/.test(event.key)) return;
  if (event.ctrlKey || event.metaKey || event.altKey || /^F\d/.test(event.key)) return;
  event.preventDefault();
  event.stopPropagation();
  control.blur();
  Reveal.triggerKey(event.keyCode);
}

document.body.addEventListener("keydown", passToDeck, { capture: true });

// reveal.js only fades the other slides, so Tab would still reach their controls. Each
// section itself stays live, to be clicked in the overview.
function stillHiddenSlides() {
  const shown = Reveal.isPaused() || Reveal.isOverview() ? null : Reveal.getCurrentSlide();
  for (const slide of document.querySelectorAll(".slide")) {
    slide.inert = slide.parentNode !== shown;
  }
  // Chromium leaves the focus on an inert sound.
  if (document.activeElement.closest("[inert]")) document.activeElement.blur();
}

// The height over the width of the room that slides.css leaves under a title.
const UNDER_TITLE = 584 / 850;

// The slide has its own words, and a caption would often answer its question. So the
// caption goes to the speaker, and the room sees only its number and any credit.
function giveCaptionToSpeaker(caption) {
  const copy = document.createElement("p");
  copy.innerHTML = caption.innerHTML;
  caption.closest("section").querySelector(".notes").append(copy);
  const words = caption.textContent.trim();
  const kept = [/^Figure [\d.]*\d/, /\bData: .*/s].flatMap((part) => words.match(part) ?? []);
  caption.textContent = kept.join(". ");
}

function layOut(figure) {
  const picture = figure.querySelector("svg.blx-wide, img");
  if (!picture) return;
  const { width = picture.naturalWidth, height = picture.naturalHeight } =
    picture.viewBox?.baseVal ?? {};
  figure.closest(".slide").classList.toggle("tall", height / width > UNDER_TITLE);
  figure.querySelectorAll("figcaption").forEach(giveCaptionToSpeaker);
  figure.dataset.preventSwipe = ""; // a finger on a slider must not turn the slide
}

// Only now does a saved picture know its size.
addEventListener("load", () => {
  document.querySelectorAll(".slide > figure").forEach(layOut);
  for (const change of "ready slidechanged paused resumed overviewshown overviewhidden".split(" ")) {
    Reveal.on(change, stillHiddenSlides);
  }
  Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0.02,
    center: false,
    hash: true,
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
});
