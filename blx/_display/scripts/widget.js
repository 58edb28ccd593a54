// For anywidget, which gets this after sliders.js and sketch.js, as one module.

export default {
  render({ model, el }) {
    el.classList.add("blx-widget");
    el.innerHTML = model.get("markup");
    wireFigure(el.querySelector("figure"));
  },
};
