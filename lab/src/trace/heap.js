// The heap as boxes and arrows.
/* global BLOCK, isPointer, shortened */
/* exported heapAfter, drawHeap */

const HOLE = "■";

function svgElement(parent, name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

// The blocks that exist after `count` steps, by number, the oldest first.
function heapAfter(trace, count) {
  const blocks = new Map();
  const add = (block, input) => blocks.set(block.number, { ...block, fields: [...block.fields], first: block.fields, input });
  for (const block of trace.input) add(block, true);
  for (const step of trace.steps.slice(0, count)) {
    if (step.kind === "allocate") add(step.block, false);
    const block = step.kind === "store" && step.shown && blocks.get(step.block);
    if (!block) continue;
    if (step.index === 0) block.tag = step.value;
    else block.fields[step.index - 1] = step.value;
  }
  return blocks;
}

// Each kind of arrow arrives at a place of its own, so that none runs into another.
function route({ x, y, block, index }, source, target) {
  const isOwner = target.owner?.block.number === block.number && target.owner.index === index;
  const middle = target.y + BLOCK.label + BLOCK.cells / 2;
  if (isOwner && target.owner.isTail) {
    if (middle === y) return { path: `H${target.x}` };
    return { path: `h${BLOCK.cells - 4}V${target.y - 9}H${target.x - 14}V${middle}H${target.x}` };
  }
  if (isOwner && source.isStacked) return { path: `V${middle}H${target.x}` };
  if (isOwner) return { path: `v${BLOCK.cells / 2 + 3}L${target.x + target.width / 2} ${target.y}` };
  // Any other is a curve, to a point that depends on where it comes from.
  const toX = target.x + target.width * (0.1 + 0.1 * ((block.number + index) % 3));
  const isUp = middle <= y;
  const toY = isUp ? target.y + BLOCK.height : target.y;
  const start = middle < y ? `${x} ${y - 50}` : `${x} ${y + 45}`;
  return { path: `C${start} ${toX} ${toY + (isUp ? 32 : -32)} ${toX} ${toY}`, isShared: true };
}

function drawBlock(svg, block, place, step, heap) {
  const group = svgElement(svg, "g", { class: block.input ? "block input" : "block", "data-number": block.number });
  const isNew = step.kind === "allocate" && step.block.number === block.number;
  const top = place.y + BLOCK.label, y = top + BLOCK.cells / 2;
  svgElement(group, "rect", { x: place.x, y: place.y, width: place.width, height: BLOCK.height, class: isNew ? "touched" : "" });
  svgElement(group, "text", { x: place.x + 3, y: top - 5, class: "name" }, `#${block.number} ${shortened(block.tag)}`);
  const pointers = [];
  let left = place.x;
  block.fields.forEach((cell, index) => {
    const width = place.widths[index], x = left + width / 2;
    const isStored = step.kind === "store" && step.block === block.number && step.index === index + 1;
    svgElement(group, "rect", { x: left, y: top, width, height: BLOCK.cells, class: isStored ? "cell touched" : "cell" });
    if (heap.has(cell)) pointers.push({ x, y, block, index, cell });
    else svgElement(group, "text", { x, y: y + 6, class: cell === HOLE ? "hole" : "" }, isPointer(cell) ? `#${cell}` : shortened(cell));
    left += width;
  });
  return pointers;
}

// Gives the element of the block that was made or written last.
function drawHeap(container, trace, count, layout, scale) {
  container.replaceChildren();
  const size = { width: layout.width * scale, height: layout.height * scale, viewBox: `0 0 ${layout.width} ${layout.height}` };
  const svg = svgElement(container, "svg", { ...size, role: "img", "aria-label": "Heap" });
  const heap = heapAfter(trace, count), step = trace.steps[count - 1] ?? {};
  const pointers = [...heap.values()].flatMap((block) => drawBlock(svg, block, layout.places.get(block.number), step, heap));
  for (const pointer of pointers) {
    const [source, target] = [pointer.block.number, pointer.cell].map((number) => layout.places.get(number));
    const { path, isShared } = route(pointer, source, target);
    const arrow = svgElement(svg, "g", { class: isShared ? "arrow shared" : "arrow" });
    // Nothing points at its block, and a newer one has taken its target over.
    const isStale = !source.owner && heap.has(target.owner?.block.number) && target.owner.block.number > pointer.block.number;
    arrow.classList.toggle("stale", Boolean(isShared && isStale));
    svgElement(arrow, "circle", { cx: pointer.x, cy: pointer.y, r: 3.5 });
    svgElement(arrow, "path", { d: `M${pointer.x} ${pointer.y}${path}` });
  }
  const newest = trace.steps.slice(0, count).findLast((own) => own.block !== undefined);
  return svg.querySelector(`[data-number="${newest?.block.number ?? newest?.block}"]`);
}
