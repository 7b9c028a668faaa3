// Brings the explorers of a page to life, from what `recording.py` recorded.
// It knows no statistics: a setting of the controls picks a list of marks, and it draws them.
"use strict";

{
  const NEAR = "800px"; // how close to the screen an explorer is when its recording is loaded

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  async function load(address) {
    const script = element("script", { src: address });
    await new Promise((onload, onerror) => {
      document.head.append(Object.assign(script, { onload, onerror }));
    });
    const packed = Uint8Array.from(atob(script.recording), (letter) => letter.charCodeAt(0));
    script.remove();
    const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(unpacked).json();
  }

  async function imageAt(src) {
    const image = element("img", { src });
    await image.decode();
    return createImageBitmap(image);
  }

  // A canvas for each panel, and a function that draws a list of marks across them.
  async function picture(recording) {
    const { edges, top, bottom, units, styles, marks } = recording;
    const background = await imageAt(recording.background);
    const shapes = await Promise.all(
      recording.shapes.map((shape) => (shape.startsWith("data:") ? imageAt(shape) : null)),
    );
    const shapeCalled = (number) => (shapes[number] ??= new Path2D(recording.shapes[number]));
    const canvases = edges.slice(1).map((right, n) => {
      const canvas = element("canvas", { width: right - edges[n], height: bottom - top });
      canvas.style.setProperty("--share", canvas.width / edges.at(-1));
      return canvas;
    });

    function drawMark(pen, left, [style, number, ...places]) {
      const [fill, stroke, lineWidth, lineCap, lineJoin, dashes, offset, clips] = styles[style];
      const shape = shapeCalled(number);
      const moveTo = (x, y) =>
        pen.setTransform(1 / units, 0, 0, 1 / units, x / units - left, y / units - top);
      pen.save();
      moveTo(0, 0);
      for (const clip of clips) pen.clip(shapeCalled(clip));
      Object.assign(pen, { lineWidth, lineCap, lineJoin, lineDashOffset: offset });
      // A line of about one pixel is drawn as exactly one, which browsers do far more quickly.
      if (lineWidth < 1.3 * units) pen.lineWidth = Math.min(lineWidth, units);
      pen.setLineDash(dashes);
      if (fill) pen.fillStyle = fill;
      if (stroke) pen.strokeStyle = stroke;
      for (let at = 0; at < places.length; at += 2) {
        moveTo(places[at], places[at + 1]);
        if (shape instanceof ImageBitmap) {
          pen.drawImage(shape, 0, 0, shape.width * units, shape.height * units);
          continue;
        }
        if (fill) pen.fill(shape);
        if (stroke) pen.stroke(shape);
      }
      pen.restore();
    }

    function draw(numbers) {
      canvases.forEach((canvas, n) => {
        const pen = canvas.getContext("2d", { alpha: false });
        pen.drawImage(background, -edges[n], -top);
        for (const number of numbers) drawMark(pen, edges[n], marks[number]);
      });
    }

    const node = element("div", { className: "explorer-picture" }, ...canvases);
    node.setAttribute("role", "img");
    node.setAttribute("aria-label", recording.alt);
    return { node, draw };
  }

  // Each kind of control makes its node. `choose` is told the number of the chosen value, and
  // `show` is told of any change, with what the explorer's `draw` did to the control.
  const CONTROLS = {
    slider({ label, readouts, count }, choose) {
      const input = element("input", { type: "range", min: 0, max: count - 1 });
      const readout = element("span", { className: "explorer-readout", ariaHidden: "true" });
      input.oninput = () => choose(input.valueAsNumber);
      return {
        node: element("label", {}, element("span", {}, label), input, readout),
        show({ value, disabled }) {
          Object.assign(input, { value, disabled });
          input.setAttribute("aria-valuetext", (readout.textContent = readouts[value]));
        },
      };
    },

    menu({ label, readouts }, choose) {
      const select = element("select", {}, ...readouts.map((text) => element("option", {}, text)));
      select.onchange = () => choose(select.selectedIndex);
      return {
        node: element("label", {}, element("span", {}, label), select),
        show: ({ value, disabled }) => Object.assign(select, { selectedIndex: value, disabled }),
      };
    },

    ticks({ readouts }, choose) {
      const boxes = readouts.map(() => element("input", { type: "checkbox" }));
      const labels = boxes.map((box, bit) => element("label", {}, box, readouts[bit]));
      const onchange = () => choose(boxes.reduce((sum, box, bit) => sum + (box.checked << bit), 0));
      return {
        node: element("div", { className: "explorer-ticks", onchange }, ...labels),
        show({ value, disabled }) {
          boxes.forEach((box, bit) => Object.assign(box, { checked: (value >> bit) & 1, disabled }));
        },
      };
    },

    // It behaves as `Stepper` does in explorers/controls.py.
    stepper({ count }, choose, { secondsAStep }) {
      let value, taken, timer;
      const goTo = (step) => choose(Math.max(0, Math.min(step, count - 1)));
      const button = (text, onclick) => element("button", { type: "button", onclick }, text);
      function stepOn() {
        const wanted = value + 1;
        goTo(wanted);
        return wanted <= taken;
      }
      function pauseAt(step) {
        timer = clearInterval(timer);
        play.textContent = "Play";
        goTo(step);
      }
      const play = button("Play", () => {
        if (timer) return pauseAt(value);
        play.textContent = "Pause";
        if (!stepOn()) goTo(0);
        timer = setInterval(() => stepOn() || pauseAt(taken), 1000 * secondsAStep);
      });
      const buttons = [
        button("Step", () => pauseAt(value + 1)),
        button("Back", () => pauseAt(taken - 1)),
        button("Start again", () => pauseAt(0)),
        play,
      ];
      return {
        node: element("div", { className: "explorer-buttons" }, ...buttons),
        show: (now) => ({ value, taken = value } = now),
      };
    },
  };

  async function bringToLife(place) {
    const recording = await load(place.dataset.recording);
    const { node, draw } = await picture(recording);
    const values = recording.controls.map((control) => control.opening);
    const controls = recording.controls.map((control, n) =>
      CONTROLS[control.kind](control, (value) => ((values[n] = value), show()), recording),
    );
    const headline = element("p");
    headline.setAttribute("role", "status");
    headline.setAttribute("aria-live", "polite");

    function show() {
      const at = recording.controls.reduce((sum, { count }, n) => sum * count + values[n], 0);
      const state = recording.states[at];
      const [words, failed] = recording.headlines[state.headline];
      draw(state.marks);
      if (headline.textContent !== words) headline.textContent = words;
      headline.classList.toggle("explorer-failed", failed);
      controls.forEach((control, n) => {
        control.show({ value: values[n], taken: state.taken?.[n], disabled: state.disabled?.[n] });
      });
    }

    // The longest headlines lie unseen behind the real one, so that nothing jumps as it changes.
    const spacers = recording.headlines
      .map(([words]) => words)
      .sort((a, b) => b.length - a.length)
      .slice(0, 20)
      .map((words) => element("p", { className: "explorer-spacer" }, words));
    show();
    place.append(
      element("div", { className: "explorer-controls" }, ...controls.map((each) => each.node)),
      element("div", { className: "explorer-headline" }, headline, ...spacers),
      node,
    );
    place.classList.add("explorer-live"); // only now is the still hidden
  }

  document.addEventListener("DOMContentLoaded", () => {
    const watcher = new IntersectionObserver(
      (sightings) => {
        for (const { target } of sightings.filter((each) => each.isIntersecting)) {
          watcher.unobserve(target);
          bringToLife(target.querySelector(".explorer")).catch(() => {
            target.append(element("p", {}, "The controls could not be loaded. Reload the page."));
          });
        }
      },
      { rootMargin: NEAR },
    );
    for (const place of document.querySelectorAll(".explorer")) watcher.observe(place.parentNode);
  });
}
