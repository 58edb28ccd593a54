// Sliders for the built book. blx.sliders stored every curve at build time, so this
// only looks one up and places it; it holds none of the mathematics.

// Whether a key works the control that has the focus. Such a key goes no further, as
// the theme, a deck or JupyterLab would act on it too. Every other key is theirs.
function worksControl({ target, key, shiftKey, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) return false;
  if (target.matches("button, audio")) return /^(Enter| )$/.test(key) && !shiftKey;
  return /^(Arrow|Home|End)/.test(key);
}

function wireFigure(figure) {
  const stored = JSON.parse(figure.querySelector("script").textContent);
  const inputs = [...figure.querySelectorAll("input")];
  const [reset, ...players] = figure.querySelectorAll(".blx-controls button");
  const readout = figure.querySelector(".blx-readout");
  const marks = [...figure.querySelectorAll("[data-mark]")].map((group) => ({
    id: Number(group.dataset.mark),
    box: group.dataset.box.split(" ").map(Number),
    path: group.querySelector(":scope > path"),
    dot: group.querySelector("use"),
    dots: group.querySelector("use")?.parentNode,
  }));
  const overlay = stored.sketch && offerSketch(figure, stored, redraw);

  function place({ id, box: [left, bottom, width, height], path, dot, dots }, frame) {
    const [xs, ys] = frame[id];
    const copies = [];
    let outline = "";
    let pen = "M";
    xs.forEach((across, i) => {
      if (across === null || ys[i] === null) {
        pen = "M";
        return;
      }
      const x = (left + (width * across) / stored.scale).toFixed(2);
      const y = (bottom - (height * ys[i]) / stored.scale).toFixed(2);
      outline += `${pen}${x} ${y}`;
      pen = "L";
      if (dot) {
        const copy = dot.cloneNode();
        copy.setAttribute("x", x);
        copy.setAttribute("y", y);
        copies.push(copy);
      }
    });
    path?.setAttribute("d", stored.closed.includes(id) ? `${outline}z` : outline);
    dots?.replaceChildren(...copies);
  }

  function redraw() {
    let setting = 0;
    inputs.forEach((input, i) => {
      const text = stored.texts[i][input.value];
      input.nextElementSibling.textContent = text;
      input.setAttribute("aria-valuetext", text);
      setting = setting * stored.texts[i].length + input.valueAsNumber;
    });
    const frame = {};
    for (const [id, indices] of Object.entries(stored.frames[setting])) {
      frame[id] = indices.map((index) => stored.pool[index]);
    }
    const remark = overlay?.(frame, setting) ?? "";
    marks.forEach((mark) => place(mark, frame));
    const words = stored.readouts[setting] + remark;
    if (readout.textContent !== words) readout.textContent = words;
  }

  function goTo(values) {
    inputs.forEach((input, i) => (input.value = values[i]));
    redraw();
  }

  const start = inputs.map((input) => input.defaultValue);
  let beforePrint = start;
  addEventListener("beforeprint", () => {
    beforePrint = inputs.map((input) => input.value);
    goTo(start);
  });
  addEventListener("afterprint", () => goTo(beforePrint));
  figure.addEventListener("input", redraw);
  reset.addEventListener("click", () => goTo(start));
  players.forEach((button) => offerPlay(button, inputs[button.dataset.plays], figure));
  [...inputs, reset, ...players].forEach((control) => (control.disabled = false));
  figure.addEventListener("keydown", (event) => worksControl(event) && event.stopPropagation());
  redraw();
}

// Run a slider to its end. For a reader who prefers less motion, a press is one step.
function offerPlay(button, input, figure) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const readout = figure.querySelector(".blx-readout");
  const pace = Math.min(600, Math.max(100, 8000 / input.max)); // ms to a step
  let timer;

  function stop() {
    timer = clearInterval(timer);
    button.textContent = calm.matches ? "Step" : "Play";
    readout.setAttribute("aria-live", "polite");
  }

  function step() {
    input.value = (input.valueAsNumber + 1) % (Number(input.max) + 1);
    figure.dispatchEvent(new Event("input"));
    const hidden = figure.closest("[inert]") || !figure.getClientRects().length;
    if (input.value === input.max || hidden) stop();
  }

  button.addEventListener("click", () => {
    if (timer) return stop();
    if (!calm.matches) {
      timer = setInterval(step, pace);
      button.textContent = "Pause";
      readout.setAttribute("aria-live", "off"); // or it would be read at every step
    }
    step();
  });
  input.addEventListener("input", stop);
  figure.querySelector(".blx-controls button").addEventListener("click", stop);
  calm.addEventListener("change", stop);
  stop();
}

addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".blx-controls").forEach((box) => wireFigure(box.parentNode));
  // One sound at a time.
  const sounds = [...document.querySelectorAll(".blx-sounds audio")];
  for (const sound of sounds) {
    sound.addEventListener("play", () =>
      sounds.forEach((other) => other !== sound && other.pause()),
    );
    sound.addEventListener("keydown", (event) => event.stopPropagation());
  }
});
