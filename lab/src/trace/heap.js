// The heap as boxes and arrows.

const CELL_HEIGHT = 26, ROW_HEIGHT = 62, GAP = 22, CHARACTER = 8;

const isPointer = (cell) => typeof cell === "number";
const shortened = (text) => (text.length > 10 ? text.slice(0, 9) + "…" : text);

function svgElement(parent, name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

// The blocks that exist after `count` steps, by number.
function heapAfter(trace, count) {
  const blocks = new Map();
  const add = (block, input) => blocks.set(block.number, { ...block, fields: [...block.fields], input, written: new Set() });
  for (const block of trace.input) add(block, true);
  for (const step of trace.steps.slice(0, count)) {
    if (step.kind === "allocate") add(step.block, false);
    const block = step.kind === "store" && step.shown && blocks.get(step.block);
    if (!block) continue;
    if (step.index === 0) block.tag = step.value;
    else block.fields[step.index - 1] = step.value;
    block.written.add(step.index);
  }
  return blocks;
}

// Places are fixed from the final heap, so that nothing moves while one steps. Each chain of last
// fields gets rows of its own, which makes a list read from left to right, above its elements.
function layOut(final, width) {
  const places = new Map();
  const next = (block) => final.get(block.fields.findLast(isPointer));
  const pointedAt = new Set([...final.values()].flatMap((block) => block.fields.filter(isPointer)));
  const roots = [...final.values()].filter((block) => !pointedAt.has(block.number));
  const pending = [...roots, ...final.values()];
  let x = 0, y = 18, lastWasAlone = false;
  while (pending.length > 0) {
    const head = pending.shift();
    if (!head || places.has(head.number)) continue;
    const children = [];
    const alone = !next(head) || places.has(next(head).number);
    if (x > 0 && !(alone && lastWasAlone)) [x, y] = [0, y + ROW_HEIGHT];
    lastWasAlone = alone;
    for (let block = head; block && !places.has(block.number); block = next(block)) {
      const widths = block.fields.map((cell) => Math.max(28, isPointer(cell) ? 0 : 8 + CHARACTER * shortened(cell).length));
      const total = Math.max(widths.reduce((sum, own) => sum + own, 0), 7 * `#${block.number} ${block.tag}`.length);
      if (x > 0 && x + total > width) [x, y] = [0, y + ROW_HEIGHT];
      places.set(block.number, { x: x + 16, y, widths, end: x + 16 + total, lane: 3 * (places.size % 3) });
      x += total + GAP;
      children.push(...block.fields.filter(isPointer).map((number) => final.get(number)));
    }
    pending.unshift(...children);
  }
  const right = [...places.values()].reduce((most, place) => Math.max(most, place.end), 0);
  return { places, width: right + 4, height: y + ROW_HEIGHT - 14 };
}

function drawArrow(svg, x, y, target) {
  const [toX, toY] = [target.x - 1, target.y + CELL_HEIGHT / 2];
  const adjacent = toY === y && toX > x && toX - x < 60;
  // Any other arrow runs in the gap under its row, in its target's lane, and arrives from the left.
  const route = adjacent ? `H${toX}` : `V${y + CELL_HEIGHT / 2 + 7 + target.lane}H${toX - 8 - target.lane}V${toY}H${toX}`;
  svgElement(svg, "circle", { cx: x, cy: y, r: 2.5 });
  svgElement(svg, "path", { d: `M${x} ${y}${route}` });
  svgElement(svg, "polygon", { points: `${toX},${toY} ${toX - 6},${toY - 4} ${toX - 6},${toY + 4}` });
}

function drawHeap(container, trace, count, final) {
  const layout = layOut(final, container.clientWidth - 16);
  container.replaceChildren();
  const svg = svgElement(container, "svg", { width: layout.width, height: layout.height, role: "img", "aria-label": "Heap" });
  const step = trace.steps[count - 1] ?? {};
  const blocks = heapAfter(trace, count);
  const arrows = [];
  for (const block of blocks.values()) {
    const place = layout.places.get(block.number);
    const group = svgElement(svg, "g", { class: block.input ? "block input" : "block" });
    svgElement(group, "text", { x: place.x, y: place.y - 4, class: "name" }, `#${block.number} ${block.tag}`);
    let x = place.x;
    block.fields.forEach((cell, position) => {
      const [index, width] = [position + 1, place.widths[position]];
      const [middleX, middleY] = [x + width / 2, place.y + CELL_HEIGHT / 2];
      const touched = step.block?.number === block.number || (step.block === block.number && step.index === index);
      svgElement(group, "rect", { x, y: place.y, width, height: CELL_HEIGHT, class: touched ? "touched" : "" });
      // A hole is just (). What makes it one is that a store will come.
      const hole = cell === "[]" && !block.written.has(index) && final.get(block.number).written.has(index);
      if (isPointer(cell) && blocks.has(cell)) arrows.push([middleX, middleY, layout.places.get(cell)]);
      else {
        const text = hole ? "■" : isPointer(cell) ? `#${cell}` : shortened(cell);
        svgElement(group, "text", { x: middleX, y: middleY + 5, class: hole ? "hole" : "" }, text);
      }
      x += width;
    });
  }
  for (const arrow of arrows) drawArrow(svg, ...arrow);
}

