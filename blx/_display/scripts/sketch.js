// Draw on a figure. Python stored each curve as b + Wz, so this only multiplies.

const KEY_STEP = 1 / 40; // of the frame's height
const OFF_SCALE = " Arrowheads mark where a curve is off the scale.";

function floats(text) {
  return new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
}

// b + Wz. A curve with twice as many rows as points is complex: give its modulus.
function applyMatrix(offset, matrix, z, points) {
  const y = Array.from(offset, (b, row) =>
    z.reduce((sum, value, j) => sum + matrix[row * z.length + j] * value, b),
  );
  if (y.length === points) return y;
  return y.slice(0, points).map((real, i) => Math.hypot(real, y[points + i]));
}

// Returns a function that puts the reader's own curves in place of the stored ones.
function offerSketch(figure, stored, redraw) {
  const { start, drag, pen, curves, maps } = stored.sketch;
  const pool = stored.sketch.pool.map(floats);
  const { scale } = stored;
  const [low, high] = curves[pen].limits;
  const times = stored.pool[stored.frames[0][pen][0]];
  const samples = [...start.keys()].filter((j) => start[j] !== null);
  const picture = figure.querySelector("[role=img]");
  const cursors = [];
  let z = [...start]; // null, in a hole, counts as zero
  let chosen = samples.at(-1);
  const earlier = [];

  function remember() {
    earlier.push({ z: [...z], chosen });
  }

  // Go back to the last drawing that differs from this one.
  function undo() {
    const same = (state) => state.z.every((value, j) => value === z[j]);
    while (earlier.length && same(earlier.at(-1))) earlier.pop();
    if (earlier.length) ({ z, chosen } = earlier.pop());
    redraw();
  }

  function set(j, value) {
    if (start[j] !== null) z[j] = Math.min(high, Math.max(low, value));
  }

  // A quick stroke skips samples, so join its ends by a straight line.
  function stroke(from, to) {
    const steps = Math.abs(to.j - from.j);
    for (let n = 0; n < steps; n++) {
      const value = from.value + ((to.value - from.value) * n) / steps;
      set(from.j + n * Math.sign(to.j - from.j), value);
    }
    set(to.j, to.value);
  }

  function shape(svg, name, attributes) {
    const made = svg.appendChild(document.createElementNS(svg.namespaceURI, name));
    Object.entries(attributes).forEach((pair) => made.setAttribute(...pair));
    return made;
  }

  for (const group of figure.querySelectorAll(`[data-mark="${pen}"]`)) {
    const svg = group.closest("svg");
    const [left, bottom, width, height] = group.dataset.box.split(" ").map(Number);
    const xOf = (j) => left + (width * times[j]) / scale;
    const yOf = (value) => bottom - (height * (value - low)) / (high - low);
    const ends = [xOf(0), xOf(times.length - 1)];
    const pad = shape(svg, "rect", {
      class: "blx-pad",
      x: Math.min(...ends) - 4,
      y: bottom - height,
      width: Math.abs(ends[1] - ends[0]) + 8,
      height,
      style: `fill: #3d9fd8; fill-opacity: 0.09; cursor: ${drag ? "grab" : "crosshair"}`,
    });
    const ring = shape(svg, "circle", {
      class: "blx-cursor",
      r: 4.5,
      style: "fill: none; stroke: #d55e00; stroke-width: 1.8; pointer-events: none",
    });
    cursors.push(() => {
      ring.setAttribute("cx", xOf(chosen));
      ring.setAttribute("cy", yOf(z[chosen]));
    });

    // Not by getScreenCTM, which in WebKit misses the transform that scales a slide.
    function under({ clientX, clientY }) {
      const [seen, own] = [pad.getBoundingClientRect(), pad.getBBox()];
      const x = own.x + (own.width * (clientX - seen.left)) / seen.width;
      const away = times.map((_, j) => Math.abs(xOf(j) - x));
      const value = low + ((high - low) * (seen.bottom - clientY)) / seen.height;
      return { j: away.indexOf(Math.min(...away)), value };
    }

    let pointer = null; // the one that is drawing; any other finger is ignored
    let last = null;
    function follow(event) {
      if (event.pointerId !== pointer) return;
      const now = under(event);
      if (drag && last) now.j = last.j;
      stroke(last ?? now, now);
      last = now;
      if (start[now.j] !== null) chosen = now.j;
      redraw();
    }
    pad.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      event.preventDefault();
      if (pointer !== null && pad.hasPointerCapture(pointer)) return;
      picture.focus({ preventScroll: true }); // so that the keys carry on from here
      pad.setPointerCapture(event.pointerId);
      [pointer, last] = [event.pointerId, null];
      remember();
      follow(event);
    });
    pad.addEventListener("pointermove", follow);
    pad.addEventListener("lostpointercapture", (event) => {
      if (event.pointerId === pointer) pointer = null;
    });
    // A finger here draws. Anywhere else it still scrolls the page.
    pad.addEventListener("touchstart", (e) => e.preventDefault(), { passive: false });
  }

  picture.addEventListener("keydown", (event) => {
    const at = samples.indexOf(chosen);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: samples.length - 1 };
    const lift = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (!lift && !(event.key in next)) return;
    remember();
    if (lift) set(chosen, z[chosen] + lift * KEY_STEP * (high - low));
    else {
      const j = samples[next[event.key]] ?? chosen;
      if (event.shiftKey) stroke({ j: chosen, value: z[chosen] }, { j, value: z[chosen] });
      chosen = j;
    }
    event.preventDefault();
    redraw();
  });
  figure.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    if (event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    event.stopPropagation();
    undo();
  });
  picture.tabIndex = 0;
  picture.dataset.preventSwipe = ""; // which would turn a slide
  picture.classList.add("blx-sketch");
  picture.setAttribute("role", "slider");
  picture.setAttribute("aria-orientation", "vertical");
  picture.setAttribute("aria-valuemin", low);
  picture.setAttribute("aria-valuemax", high);
  figure.querySelector(".blx-how").hidden = false;

  const reset = figure.querySelector(".blx-controls button");
  function addButton(textContent, onclick) {
    const button = document.createElement("button");
    reset.parentNode.append(Object.assign(button, { textContent, onclick }));
  }
  reset.addEventListener("click", () => {
    remember();
    z = [...start];
  });
  addButton("Clear", () => {
    remember();
    samples.forEach((j) => set(j, 0));
    redraw();
  });
  addButton("Undo", undo);

  return function overlay(frame, setting) {
    const off = new Map(Object.values(curves).flatMap((c) => c.arrows.map((id) => [id, []])));
    for (const [id, { limits: [bottom, top], arrows: [up, down] }] of Object.entries(curves)) {
      const [xs] = frame[id];
      const [offset, matrix] = maps[setting][id].map((index) => pool[index]);
      const ys = applyMatrix(offset, matrix, z, xs.length).map((y) =>
        Number.isNaN(y) ? null : (scale * (y - bottom)) / (top - bottom),
      );
      frame[id] = [xs, ys];
      off.get(up).push(...xs.filter((_, i) => ys[i] > 1.005 * scale));
      off.get(down).push(...xs.filter((_, i) => ys[i] < -0.005 * scale));
    }
    const cell = scale / 30; // arrowheads any closer would touch
    [...off].forEach(([id, xs], n) => {
      const places = [...new Set(xs.map((x) => (Math.floor(x / cell) + 0.5) * cell))];
      frame[id] = [places, places.map(() => scale * (n % 2 ? 0.022 : 0.978))];
    });
    cursors.forEach((move) => move());
    picture.setAttribute("aria-valuenow", z[chosen]);
    const value = Number(z[chosen].toPrecision(3));
    picture.setAttribute("aria-valuetext", `Sample ${chosen + 1} of ${z.length}: ${value}`);
    return [...off.values()].some((xs) => xs.length) ? OFF_SCALE : "";
  };
}
