"use strict";

const byId = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// The address holds the view, so that it can be linked to: q, status, group, open and pixel.
const view = () => new URLSearchParams(location.hash.slice(1));

function remember(name, value) {
  const changed = view();
  if (value) changed.set(name, value);
  else changed.delete(name);
  history.replaceState(null, "", `#${changed}`);
}

// Heat maps

/** From dark blue through grey to yellow: lightness alone gives the order. */
function paint(cell, share) {
  const stops = [[20, 46, 100], [128, 132, 140], [250, 228, 110]];
  const [from, to, part] = share < 0.5 ? [0, 1, share * 2] : [1, 2, share * 2 - 1];
  const mixed = stops[from].map((start, i) => Math.round(start + (stops[to][i] - start) * part));
  cell.style.background = `rgb(${mixed})`;
  cell.style.color = share < 0.43 ? "#fff" : "#000";
}

/** Values go by rank, so that 254 and 255 look as different as they can. */
function shares(pictures) {
  const values = pictures.flatMap(({ dataset }) => `${dataset.expected} ${dataset.actual}`.split(/[ ;]/));
  const exact = [...new Set(values)].filter((value) => /^[^?|]+$/.test(value));
  exact.sort((a, b) => a - b || a.localeCompare(b, "en", { numeric: true }));
  return new Map(exact.map((value, rank) => [value, rank / Math.max(1, exact.length - 1)]));
}

function difference({ expected, actual, marked }) {
  if (!marked) return "";
  const change = actual - expected;
  return Number.isInteger(change) ? (change > 0 ? "+" : "") + change : "✕";
}

function readPixels({ left, top, expected, actual, marks }) {
  const [wanted, got] = [expected, actual].map((rows) => rows.split(";").map((row) => row.split(" ")));
  return marks.split(";").map((line, row) => [...line].map((mark, column) => ({
    x: Number(left) + column,
    y: Number(top) - row,
    expected: wanted[row]?.[column] ?? "",
    actual: got[row]?.[column] ?? "",
    marked: mark === "x",
    cells: [],
  })));
}

function drawMap(title, rows, colours) {
  const grid = element("div", "grid");
  grid.style.setProperty("--columns", rows[0].length);
  const axis = (at, every) => element("i", "", at % every === 0 ? at : "");
  for (const row of rows) {
    grid.append(axis(row[0]?.y, rows.length > 8 ? 4 : 1));
    for (const pixel of row) {
      const text = { Actual: pixel.actual, Difference: difference(pixel) }[title] ?? pixel.expected;
      const cell = element("span", pixel.marked && title !== "Expected" ? "marked" : "", text);
      if (title === "Difference") cell.classList.add("delta");
      else if (colours.has(text)) paint(cell, colours.get(text));
      else cell.classList.add(text === "?" ? "undefined" : "either");
      cell.pixel = pixel;
      pixel.cells.push(cell);
      grid.append(cell);
    }
  }
  grid.append(element("i"), ...rows[0].map(({ x }) => axis(x, rows[0].length > 8 ? 4 : 1)));
  return element("figure", "", element("figcaption", "", title), element("div", "scroll", grid));
}

function drawPicture(picture, colours) {
  const rows = readPixels(picture.dataset);
  const pixels = rows.flat();
  const compares = picture.dataset.actual !== "";
  const titles = compares ? ["Expected", "Actual", "Difference"] : [""];
  const maps = element("div", "maps", ...titles.map((title) => drawMap(title, rows, colours)));
  const panes = [...maps.querySelectorAll(".scroll")];
  const [readout, command] = [element("span", "readout"), element("pre", "command")];
  const why = picture.querySelector(".why");
  const at = (place) => pixels.find(({ x, y }) => `${x},${y}` === place);
  const first = at(picture.dataset.focus);

  const letters = Math.min(9, Math.max(2, ...pixels.map(({ expected, actual }) => Math.max(expected.length, actual.length))));
  const room = compares ? picture.clientWidth / 3 - 50 : 380;
  let size = Math.max(9, Math.min(Math.floor(room / rows[0].length), Math.max(30, letters * 9)));
  let selected;

  function zoom(factor) {
    size = Math.max(4, Math.min(96, Math.round(size * factor)));
    const font = Math.min(13, size * 0.6, (size - 4) / (letters * 0.62));
    picture.style.setProperty("--cell", `${size}px`);
    picture.style.setProperty("--font", `${font < 6 ? 0 : font}px`);
    reveal(selected ?? first);
  }

  function reveal(pixel) {
    const cell = pixel?.cells[0];
    if (!cell || !compares && !selected) return;
    const [left, top] = [cell.offsetLeft - panes[0].clientWidth / 2, cell.offsetTop - panes[0].clientHeight / 2];
    panes.forEach((pane) => pane.scrollTo(left, top));
  }

  function show(pixel) {
    const words = (value) => (value === "?" ? "undefined" : value.replaceAll("|", " or "));
    readout.textContent = !pixel ? "" : `(${pixel.x}, ${pixel.y}): ` + (compares
      ? `expected ${words(pixel.expected)}, got ${pixel.actual}: ${pixel.marked ? "wrong" : "right"}`
      : words(pixel.expected));
  }

  function select(pixel) {
    selected?.cells.forEach((cell) => cell.classList.remove("selected"));
    selected = pixel;
    selected?.cells.forEach((cell) => cell.classList.add("selected"));
    show(pixel);
    if (why) why.hidden = pixel !== first;
    command.hidden = !pixel || !picture.dataset.explain || Boolean(why && !why.hidden);
    if (pixel) command.textContent = `${picture.dataset.explain} --pixel ${pixel.x},${pixel.y}`;
  }

  const button = (text, label, factor) =>
    Object.assign(element("button", "", text), { title: label, ariaLabel: label, onclick: () => zoom(factor) });
  const tools = element("div", "tools", button("−", "Zoom out", 1 / 1.4), button("+", "Zoom in", 1.4), readout);
  picture.append(maps, tools, why ?? "", command);

  maps.tabIndex = 0;
  maps.onmouseover = ({ target }) => show(target.pixel ?? selected);
  maps.onmouseleave = () => show(selected);
  maps.onclick = ({ target }) => target.pixel && select(target.pixel);
  maps.onkeydown = (event) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const from = selected ?? first;
    if (!move || !from) return;
    event.preventDefault();
    select(at(`${from.x + move[0]},${from.y + move[1]}`) ?? from);
    reveal(selected);
  };
  for (const pane of panes) {
    pane.onscroll = () => panes.forEach((other) => other.scrollTo(pane.scrollLeft, pane.scrollTop));
  }
  select(at(view().get("pixel")) ?? (compares ? first : undefined));
  zoom(1);
}

/** Draws the pictures that are not folded away, once. A value has one colour in them all. */
function drawPictures(within) {
  for (const aspect of ["Stencil", "Depth", "Color"]) {
    const pictures = [...within.querySelectorAll(`[data-aspect=${aspect}]`)];
    const colours = shares(pictures);
    for (const picture of pictures) {
      if (!picture.closest("details:not([open])") && !picture.querySelector(".maps")) drawPicture(picture, colours);
    }
  }
}

// The list

const PAGE = 200;
const entries = JSON.parse(byId("entries").textContent);
let matching = [];

function fill(row, entry) {
  if (row.childElementCount === 1) {
    // The one use of markup: the templates made it, and escaped all text in it.
    row.insertAdjacentHTML("beforeend", entry.details.map((index) => byId(`detail-${index}`).textContent).join(""));
  }
  drawPictures(row);
}

function addRow(entry) {
  const statuses = entry.statuses.map((status) =>
    Object.assign(element("span", `status ${status}`, status || "not run"), { title: status }));
  const line = [element("span", "statuses", ...statuses), element("b", "name", entry.name), element("span", "note", entry.note)];
  const row = entry.details
    ? element("details", "row", element("summary", "line", ...line))
    : element("div", "row", element("div", "line", ...line));
  byId("list").append(row);
  if (!entry.details) return;
  row.firstChild.onclick = () => remember("open", row.open ? "" : entry.name);
  row.addEventListener("toggle", () => row.open && fill(row, entry), true);
  if (entry.name === view().get("open") || matching.length === 1) {
    row.open = true;
    fill(row, entry);
  }
}

function showMore() {
  const shown = byId("list").childElementCount;
  matching.slice(shown, shown + PAGE).forEach(addRow);
  byId("more").hidden = shown + PAGE >= matching.length;
}

function showList() {
  const { q = "", status, group, open } = Object.fromEntries(view());
  const patterns = q.toLowerCase().split(/[\s*]+/);
  matching = entries.filter((entry) => {
    const text = `${entry.name} ${entry.note}`.toLowerCase();
    return (!status || entry.statuses.includes(status))
      && (!group || entry.groups?.includes(group))
      && patterns.every((pattern) => text.includes(pattern));
  });
  // A linked entry must be on the first page.
  const linked = matching.findIndex((entry) => entry.name === open);
  if (linked >= PAGE) matching.unshift(...matching.splice(linked, 1));

  if (byId("search").value !== q) byId("search").value = q;
  byId("count").textContent = `${matching.length} of ${entries.length}`;
  byId("reset").hidden = !(q || status || group);
  for (const link of document.querySelectorAll(".total, .group")) {
    link.ariaCurrent = [`#status=${status}`, `#group=${group}`].includes(link.hash);
  }
  byId("list").replaceChildren();
  showMore();
}

byId("more").onclick = showMore;
byId("search").oninput = ({ target }) => {
  remember("q", target.value);
  showList();
};
window.onhashchange = showList;
showList();
const opened = document.querySelector(".row[open]");
if (opened?.getBoundingClientRect().top > innerHeight * 0.8) opened.scrollIntoView();
