// Small helpers. All text reaches the page through text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const grouped = (count) => count.toLocaleString("en");

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child !== null));
  return node;
}

// Measuring waits until all of a step has been drawn, so that the page is laid out once.
const measurements = [];
const afterDrawing = (measure) => measurements.push(measure);
const finishDrawing = () => measurements.splice(0).forEach((measure) => measure());

// Scrolls the pane, and never the page, until the node is in view.
function reveal(pane, node, margin = 0) {
  afterDrawing(() => scrollToShow(pane, node, margin));
}

function scrollToShow(pane, node, margin) {
  const outer = pane.getBoundingClientRect();
  const inner = node.getBoundingClientRect();
  if (inner.top >= outer.top + margin && inner.bottom <= outer.bottom - margin) return;
  const spare = Math.max(0, outer.height - inner.height);
  pane.scrollTop += inner.top - outer.top - spare / 2;
}
