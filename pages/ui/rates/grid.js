// Draws the grid of nights, and sends each click to grid.py. Text is only ever set as text, never as HTML.

const PATIENCE = 15000; // milliseconds to wait for an answer before the buttons work again
const memories = new WeakMap();

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

function dates(count) {
  return `${count.toLocaleString("en")} ${count === 1 ? "date" : "dates"}`;
}

// "1,250.50", "1.250,50" and "99,5" are all amounts. Anything else is NaN.
function amount(typed) {
  const parts = typed.replace(/\s/g, "").match(/^(\d+|\d{1,3}(?:[.,]\d{3})+)(?:[.,](\d{1,2}))?$/);
  return parts ? Number(`${parts[1].replace(/\D/g, "")}.${parts[2] ?? 0}`) : NaN;
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!memories.has(parentElement)) {
    memories.set(parentElement, { root: parentElement.appendChild(make("div", { className: "grid" })) });
  }
  const memory = memories.get(parentElement);
  const { root } = memory;
  const { rows, columns, allowed } = data;
  // Ticks outlast a look at a date or a cancelled dialog, but not a decision.
  const kept = memory.revision === data.revision ? rows.filter((row) => memory.ticks.has(row.day)) : [];
  const ticks = new Set(kept.map((row) => row.day));
  Object.assign(memory, { ticks, revision: data.revision, lastTicked: null });
  const bar = make("div", { className: "bar" });
  const boxes = [];

  function wait(busy) {
    clearTimeout(memory.timer);
    root.ariaBusy = busy;
    if (busy) memory.timer = setTimeout(wait, PATIENCE, false);
  }

  function send(action, days = [], rate = null) {
    if (root.ariaBusy === "true") return;
    wait(true);
    setTriggerValue("request", { action, days, rate, revision: data.revision });
  }

  function button(label, className, action, days, more = {}) {
    const locked = !allowed && !["open", "to decide"].includes(action);
    const lock = locked ? { disabled: true, title: data.refusal } : {};
    return make("button", { className, onclick: () => send(action, days), ...more, ...lock }, label);
  }

  function drawBar() {
    const chosen = ticks.size ? rows.filter((row) => ticks.has(row.day)) : rows;
    const open = chosen.filter((row) => row.open).map((row) => row.day);
    const acceptable = chosen.filter((row) => row.open || (ticks.size && row.state === "rejected"));
    const elsewhere = ticks.size ? 0 : data.undecided.length - open.length;
    const which = (count) => (ticks.size ? `${count} ticked` : elsewhere ? `${count} in view` : `all ${count}`);
    const parts = [
      elsewhere && button(`Accept all ${data.undecided.length}`, "primary", "accept", data.undecided),
      acceptable.length &&
        button(
          `Accept ${which(acceptable.length)}`,
          elsewhere ? "" : "primary",
          "accept",
          acceptable.map((row) => row.day),
        ),
      open.length && button(`Reject ${which(open.length)}`, "", "reject", open),
      button(ticks.size ? `Override ${dates(ticks.size)}…` : "Override…", "", "override", [...ticks].sort()),
      data.undo && button(data.undo, "", "undo"),
      elsewhere && button(`${dates(elsewhere)} to decide outside this view`, "link", "to decide"),
    ];
    bar.replaceChildren(...parts.filter(Boolean));
    boxes.forEach((box, index) => (box.checked = ticks.has(rows[index].day)));
    every.checked = ticks.size > 0 && ticks.size === rows.length;
  }

  function tick(chosen, on) {
    chosen.forEach((row) => (on ? ticks.add(row.day) : ticks.delete(row.day)));
    drawBar();
  }

  function tickBox(row, index) {
    const box = make("input", { type: "checkbox", ariaLabel: `Tick ${row.name}`, disabled: !allowed });
    box.onclick = (event) => {
      const from = event.shiftKey ? (memory.lastTicked ?? index) : index;
      tick(rows.slice(Math.min(from, index), Math.max(from, index) + 1), box.checked);
      memory.lastTicked = index;
    };
    return (boxes[index] = box);
  }

  function rateField(row) {
    const title = allowed ? "Type a rate and press Enter, to see what it costs." : data.refusal;
    const field = make("input", { value: row.rate, inputMode: "decimal", disabled: !allowed, title });
    field.ariaLabel = `Rate for ${row.name}`;
    field.style.width = `${data.digits + 2}ch`;
    field.onfocus = () => field.select();
    field.oninput = () => field.setCustomValidity("");
    field.onkeydown = (event) => {
      if (event.key === "Escape") field.value = row.rate;
      if (event.key === "Enter" && field.value === row.rate) send("type", [row.day], amount(row.rate));
    };
    field.onchange = () => {
      const rate = amount(field.value);
      field.setCustomValidity(rate > 0 ? "" : "Type a rate, such as 129 or 129.50.");
      if (field.reportValidity()) send("type", [row.day], rate);
    };
    return field;
  }

  function decision(row) {
    const choice = (label, className, action, name) =>
      button(label, className, action, [row.day], { ariaLabel: `${name} ${row.name}`, title: name });
    if (row.open) return [choice("✓", "accept", "accept", "Accept"), choice("✕", "reject", "reject", "Reject")];
    const word = row.word && make("span", { className: "tag" }, row.word);
    return [word, row.state === "rejected" && choice("✓", "accept", "accept", "Accept after all")];
  }

  function cell(row, column) {
    const { text, note, tone = "", hint = "" } = row.cells[column.key] ?? {};
    const main = {
      date: () => button(row.name, "link", "open", [row.day], { title: "Open this date" }),
      rate: () => row.rate && rateField(row),
    }[column.key]?.();
    const parts = [main || (text && make("span", {}, text)), note && make("small", {}, note)];
    const element = make("td", { className: `${column.key} ${column.kind} ${tone}`, title: hint }, ...parts);
    element.dataset.label = column.brief;
    return element;
  }

  const every = make("input", { type: "checkbox", ariaLabel: "Tick every date in view", disabled: !allowed });
  every.onclick = () => tick(rows, every.checked);
  const heads = columns.map(({ key, kind, label, note, help }) =>
    make("th", { className: `${key} ${kind}`, title: help, scope: "col" }, label, note && make("small", {}, note)),
  );
  const lines = rows.map((row, index) =>
    make(
      "tr",
      { className: `${row.open ? "open" : ""} ${row.weekend ? "weekend" : ""}` },
      make("td", { className: "tick" }, tickBox(row, index)),
      ...columns.map((column) => cell(row, column)),
      make("td", { className: "decision" }, ...decision(row)),
    ),
  );
  const head = make("tr", { className: "heads" }, make("th", { className: "tick" }, every), ...heads);
  head.append(make("th", { className: "decision" }, rows.some((row) => row.open || row.word) && "Decision"));
  const top = make("tr", {}, make("td", { colSpan: columns.length + 2 }, bar));
  const focused = parentElement.activeElement?.closest("tr")?.sectionRowIndex;
  const byKeyboard = parentElement.activeElement?.matches("tbody button:focus-visible");
  const parts = [make("thead", {}, top, rows.length && head), make("tbody", {}, ...lines)];
  root.replaceChildren(make("table", { ariaLabel: "Rates by night" }, ...parts));
  if (byKeyboard) lines.slice(focused).find((line) => line.matches(".open"))?.querySelector(".accept").focus();
  drawBar();
  wait(false);
}
