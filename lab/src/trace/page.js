// The controls, the source line and the frames. All that the user wrote is set as text.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const files = data.files.map((text) => text.split("\n"));
const lastIndex = Math.max(1, ...data.sides.map((side) => side.trace.steps.length)) - 1;
const MAX_FRAMES = 24;

const sides = data.sides.map(({ name, trace }) => {
  const section = byId("side").content.firstElementChild.cloneNode(true);
  section.querySelector("h2").textContent = name;
  byId("sides").append(section);
  return { trace, final: heapAfter(trace, trace.steps.length), part: (name) => section.querySelector(`.${name}`) };
});

function element(name, text) {
  return Object.assign(document.createElement(name), { textContent: text });
}

function showSource(pre, at) {
  pre.replaceChildren();
  if (!at) return;
  const lines = files[at.file];
  for (let number = Math.max(1, at.line - 2); number <= Math.min(lines.length, at.line + 2); number++) {
    const characters = [...lines[number - 1]];
    const part = (from, to) => characters.slice(from, to).join("");
    pre.append(`${String(number).padStart(3)}  `);
    const [start, end] = [at.column - 1, at.column - 1 + at.width];
    if (number === at.line) pre.append(part(0, start), element("mark", part(start, end)), part(end));
    else pre.append(part(0));
    pre.append("\n");
  }
}

function framesAfter(steps) {
  const frames = [];
  let deepest = 0;
  for (const step of steps) {
    if (step.kind === "return" || step.tail) frames.pop();
    if (step.kind === "raise") frames.length -= step.calls;
    if (step.kind === "call") frames.push(step.text);
    deepest = Math.max(deepest, frames.length);
  }
  return { frames, deepest };
}

function showSide({ trace, final, part }, index) {
  const count = Math.min(index + 1, trace.steps.length);
  const step = trace.steps[count - 1];
  part("event").textContent = step ? `${step.verb} ${step.text}` : "";
  part("where").textContent = step?.at?.label ?? "";
  part("ending").textContent = count === trace.steps.length ? trace.ending : "";
  showSource(part("source"), step?.at);

  const { frames, deepest } = framesAfter(trace.steps.slice(0, count));
  part("depth").replaceChildren(`Stack: ${frames.length} `, element("small", `at most ${deepest} so far`));
  if (frames.length > MAX_FRAMES) frames.splice(2, frames.length - MAX_FRAMES, `… ${frames.length - MAX_FRAMES} more …`);
  part("frames").replaceChildren(...frames.map((frame) => element("li", frame)));
  drawHeap(part("heap"), trace, count, final);
}

let current = 0;

function show(index) {
  current = Math.max(0, Math.min(lastIndex, index));
  byId("slider").value = current;
  byId("position").textContent = `event ${current + 1} of ${lastIndex + 1}`;
  for (const side of sides) showSide(side, current);
}

const moves = {
  first: () => show(0),
  back: () => show(current - 1),
  forward: () => show(current + 1),
  last: () => show(lastIndex),
};
const keys = { Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.forward, End: moves.last };

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
byId("slider").max = lastIndex;
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
addEventListener("resize", () => show(current));
addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  // A focused slider would otherwise move a second time.
  event.preventDefault();
  keys[event.key]();
});
document.title = byId("title").textContent = data.title;
show(0);
