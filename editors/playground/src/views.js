// What the page shows of a compile. All text is set as text.
export const $ = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export function showListing({ machine, rows }) {
  $("size").textContent = `${machine}, ${rows.length} instruction${rows.length === 1 ? "" : "s"}`;
  const list = document.createDocumentFragment();
  rows.forEach(([label, text, line], position) => {
    if (label) list.append(element("div", "word-label", `${label}:`));
    const row = element("div", "row", element("span", "position", position), text);
    row.dataset.line = line;
    list.append(row);
  });
  $("listing").replaceChildren(list);
}

export function markRows(line, scroll) {
  const rows = [...$("listing").querySelectorAll(".row")];
  for (const row of rows) row.classList.toggle("marked", line > 0 && row.dataset.line == line);
  if (scroll) $("listing").querySelector(".marked")?.scrollIntoView({ block: "nearest" });
}

export function showProblems(problems, goTo) {
  const items = problems.map(([line, column, , severity, message]) => {
    const button = element("button", severity, `line ${line}: ${message}`);
    button.onclick = () => goTo(line, column);
    return button;
  });
  $("problems").replaceChildren(...items);
}

export function showPasses(passes) {
  const chosen = $("pass").selectedIndex;
  $("pass").replaceChildren(...passes.map(([name], index) => new Option(`${index + 1}. ${name}`)));
  $("pass").selectedIndex = Math.min(Math.max(chosen, 0), passes.length - 1);
  $("pass").onchange = () => {
    const kinds = { "+": "added", "-": "removed", "@": "word-comment" };
    const lines = passes[$("pass").selectedIndex]?.[1] ?? ["Machine code has no passes."];
    const rows = lines.map((line) => element("div", kinds[line[0]] ?? "", line[0] === "@" ? "…" : line));
    $("change").replaceChildren(...rows.slice(lines[0][0] === "@" ? 1 : 0));
  };
  $("pass").onchange();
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
