// Every text reaches the page through these or textContent, so none is ever read as markup.
export const $ = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

// A long list cannot be spread into arguments.
export function fill(parent, children) {
  const list = document.createDocumentFragment();
  for (const child of children) list.append(child);
  parent.replaceChildren(list);
}

export function say(text) {
  $("status").textContent = text;
}

export function setUpTabs(onChoose) {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  tabs.forEach((tab, index) => {
    tab.onclick = () => {
      for (const each of tabs) {
        each.ariaSelected = each === tab;
        each.tabIndex = each === tab ? 0 : -1;
        $(each.getAttribute("aria-controls")).hidden = each !== tab;
      }
      onChoose(tab.id);
    };
    tab.onkeydown = ({ key }) => {
      const next = tabs.at((index + ({ ArrowRight: 1, ArrowLeft: -1 }[key] ?? 0)) % tabs.length);
      if (next !== tab) next.focus(), next.click();
    };
  });
}
