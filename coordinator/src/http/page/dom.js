// Builds and updates the page. Text only ever becomes text nodes, so no name can be markup.

export const find = (selector, root = document) => root.querySelector(selector);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves what has not changed alone, so that the reader keeps a selection or the focus. */
export function put(parent, ...children) {
  const fresh = html("div", {}, ...children).childNodes;
  const isKept = (node, place) => node.isEqualNode(parent.childNodes[place]);
  const same = fresh.length === parent.childNodes.length && [...fresh].every(isKept);
  if (!same) parent.replaceChildren(...fresh);
}

/** Gives `parent` a child for each item. A child lasts for as long as its key does. */
export function list(parent, items, keyOf, create, update) {
  const keys = items.map((item) => String(keyOf(item)));
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  const wanted = new Set(keys);
  for (const [key, child] of old) if (!wanted.has(key)) child.remove();
  let next = parent.firstElementChild;
  items.forEach((item, place) => {
    const child = old.get(keys[place]) ?? create(item);
    child.dataset.key = keys[place];
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
    update(child, item);
  });
}

export function showState(node, state) {
  node.className = `state ${state}`;
  put(node, state);
}
