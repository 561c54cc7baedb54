// Text from the record reaches the page through textContent only. The chart is
// markup, which package chart has escaped.

const $ = (id) => document.getElementById(id);
const TICKS = 1000; // positions of a slider

async function call(path, body, signal) {
  const options = body && { method: "POST", body: JSON.stringify(body), signal };
  const response = await fetch(path, options).catch(() => {
    throw new Error("The program does not answer. Is it still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

const setup = await call("setup");

// Each model's values outlive a reload, unless the starting values have changed.
for (const m of setup.Models) {
  m.start = m.Params.map((p) => p.Value);
  m.key = JSON.stringify([setup.Title, m.Name, m.start]);
  m.values = JSON.parse(sessionStorage.getItem(m.key)) ?? [...m.start];
}
const current = () => setup.Models[$("model").selectedIndex];
const daysShown = () => Math.min(Number($("span").value), setup.Days);

function controls() {
  const from = $("from").valueAsNumber;
  return {
    Model: current().Name, Values: current().values,
    From: from, To: from + daysShown(), Log: $("log").checked, Width: $("chart").clientWidth,
  };
}

// Drawing: one request at a time, and the latest values always get their turn.

let drawing = false, again = false;

async function redraw() {
  sessionStorage.setItem(current().key, JSON.stringify(current().values));
  again = true;
  if (drawing) return;
  drawing = true;
  $("result").ariaBusy = "true";
  while (again) {
    again = false;
    let problem = "";
    try {
      const answer = await call("run", controls());
      $("chart").innerHTML = answer.SVG;
      $("scores").replaceChildren(...answer.Scores.map((cells) => {
        const row = element("tr");
        row.append(...cells.map((cell) => element("td", cell)));
        return row;
      }));
    } catch (error) {
      problem = error.message;
    }
    $("error").textContent = problem;
    $("error").hidden = !problem;
    $("result").classList.toggle("stale", Boolean(problem));
  }
  drawing = false;
  $("result").ariaBusy = "false";
}

// Sliders.

const rounded = (value) => Number(value.toPrecision(4));

function valueAt(p, position) {
  const share = position / TICKS;
  const value = p.Log ? p.Min * (p.Max / p.Min) ** share : p.Min + share * (p.Max - p.Min);
  return Math.min(Math.max(rounded(value), p.Min), p.Max);
}

function positionOf(p, value) {
  if (value <= p.Min) return 0;
  return TICKS * (p.Log ? Math.log(value / p.Min) / Math.log(p.Max / p.Min) : (value - p.Min) / (p.Max - p.Min));
}

// A parameter's kind is its store and field, such as "Linear.K", whatever the zone.
const kindOf = (p) => p.Path.split(".").slice(-2).join(".");

let sliders = []; // the inputs of each parameter of the current model
let search; // aborts the calibration that is under way

function showValues(beingMoved) {
  const m = current();
  sliders.forEach(({ range, number }, i) => {
    if (range !== beingMoved) range.value = positionOf(m.Params[i], m.values[i]);
    range.ariaValueText = `${rounded(m.values[i])} ${m.Params[i].Unit}`;
    number.value = rounded(m.values[i]);
  });
}

// linkedTo marks the parameters that move with one, itself included.
function linkedTo(index) {
  const { Params, values } = current();
  return Params.map((p, i) => i === index || ($("link").checked && values[i] === values[index] && kindOf(p) === kindOf(Params[index])));
}

function setValues(linked, value, input) {
  const m = current();
  m.values = m.values.map((old, i) => (linked[i] ? value : old));
  if (!search) $("status").textContent = "";
  showValues(input);
  redraw();
}

function newSlider(p, index) {
  const row = $("slider").content.cloneNode(true);
  const [number, range] = row.querySelectorAll("input");
  row.querySelector(".name").textContent = p.Path.split(".").at(-1);
  row.querySelector(".unit").textContent = p.Unit;
  range.ariaLabel = p.Path;
  number.ariaLabel = `${p.Path}, typed`;
  range.title = number.title = `${p.Path}: ${p.Min} to ${p.Max} ${p.Unit}`;
  let linked; // held through a drag, so that the slider gathers no others on its way
  range.oninput = () => setValues((linked ??= linkedTo(index)), valueAt(p, range.valueAsNumber), range);
  range.onchange = range.onblur = () => (linked = undefined);
  number.onchange = () => (number.validity.valid ? setValues(linkedTo(index), number.valueAsNumber) : showValues());
  sliders.push({ range, number });
  return row;
}

function showModel() {
  const params = current().Params, groups = new Map();
  sliders = [];
  params.forEach((p, i) => {
    const store = p.Path.split(".").slice(0, -1).join(" › ") || "Whole model";
    if (!groups.has(store)) {
      const group = Object.assign(element("details"), { open: true });
      group.append(element("summary", store));
      groups.set(store, group);
    }
    groups.get(store).append(newSlider(p, i));
  });
  $("sliders").replaceChildren(...groups.values());
  $("linking").hidden = new Set(params.map(kindOf)).size === params.length;
  if (!search) $("status").textContent = "";
  $("undo").disabled = !current().before;
  showValues();
  redraw();
}

// Buttons.

function replaceValues(m, values) {
  [m.before, m.values] = [m.values, [...values]];
  showModel();
}

$("calibrate").onclick = async () => {
  if (search) return search.abort();
  const m = current();
  search = new AbortController();
  $("calibrate").textContent = "Stop";
  $("status").textContent = `Calibrating ${m.Name}…`;
  try {
    replaceValues(m, await call("calibrate", controls(), search.signal));
    $("status").textContent = `Calibrated ${m.Name} on the calibration period.`;
  } catch (error) {
    $("status").textContent = search.signal.aborted ? "Stopped." : `Not calibrated: ${error.message}`;
  }
  search = undefined;
  $("calibrate").textContent = "Calibrate";
};

$("save").onclick = async () => {
  const state = controls();
  try {
    const path = await call("save", state);
    $("status").textContent = `Saved. To start from here, add: -model ${state.Model} -params ${path}`;
  } catch (error) {
    $("status").textContent = `Not saved: ${error.message}`;
  }
};

$("reset").onclick = () => replaceValues(current(), current().start);
$("undo").onclick = () => replaceValues(current(), current().before);

// The view.

function fitWindow() {
  $("from").max = setup.Days - daysShown();
  $("from").disabled = daysShown() === setup.Days;
}

document.title = $("title").textContent = setup.Title;
$("warnings").append(...(setup.Warnings ?? []).map((text) => element("li", text)));
$("model").append(...setup.Models.map((m) => new Option(`${m.Name}: ${m.Title}`, m.Name)));
$("model").value = setup.First;
fitWindow();
$("from").value = setup.Warmup;
$("model").onchange = showModel;
$("span").onchange = () => { fitWindow(); redraw(); };
$("from").oninput = $("log").onchange = window.onresize = redraw;
showModel();
