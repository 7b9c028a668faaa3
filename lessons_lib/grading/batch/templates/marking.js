const RUBRIC_KEYS = [..."1234567890qwertyuiop"];
const COLUMNS = ["student", "student_id", "assignment", "task", "score", "max_score", "comment"];
// A mark holds the rubric that it was made with, since the question's may be edited later.
const BLANK = { score: null, rubric: [], ticks: [], words: "" };

const $ = (selector) => document.querySelector(selector);
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const some = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const say = (text) => ($("#message").textContent = text);
const numberIn = (text) => (/^(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? +text.replace(",", ".") : NaN);
const hash = (value) =>
  [...JSON.stringify(value)].reduce((sum, letter) => {
    const mixed = Math.imul(sum ^ letter.codePointAt(0), 0x9e3779b1);
    return mixed ^ (mixed >>> 15);
  }, 1);

// Storage. Every page opened from disk shares it, so each key begins with the class.

const keyOf = (...parts) => JSON.stringify(["marking", JSON.parse(document.body.dataset.storageKey), ...parts]);
const unstored = new Set(); // the keys that the browser refused

function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    unstored.delete(key);
  } catch {
    unstored.add(key);
  }
  $("#trouble").hidden = !unstored.size;
}

function recallMark(script) {
  const mark = recall(script.key);
  script.mark = mark ? { ...mark, rubric: recall(keyOf("rubric", mark.rubric)) ?? [] } : BLANK;
}

function keepMark(script, mark, isSaved = false) {
  const version = isBlank(mark) ? undefined : hash([mark.score, commentOf(mark)]);
  script.mark = { digest: script.digest, ...mark, version, saved: isSaved ? version : script.mark.saved };
  // Storage is small, so the marks share one copy of each rubric.
  remember(keyOf("rubric", hash(mark.rubric)), mark.rubric);
  remember(script.key, { ...script.mark, rubric: hash(mark.rubric) });
}

// Marks. A script's `mark` was made in this browser, and its `filed` came from a marks file.

const isBlank = (mark) => mark.score === null && !mark.words.trim();
const markOf = (script) => (isBlank(script.mark) ? script.filed : script.mark);
const scoreOf = (script) => script.mark.score ?? script.filed.score;
const agree = (a, b) => a.score === b.score && commentOf(a) === commentOf(b);
const isDone = (script) => scoreOf(script) !== null && !changeTo(script);
const countUnsaved = () => everyone.filter(({ mark }) => mark.version !== mark.saved).length;

function changeTo({ mark, digest, question }) {
  if (mark.score === null) return "";
  if (mark.digest !== digest) return "This answer has changed since it was marked.";
  const isEdited = mark.rubric.length && !same(mark.rubric, question.rubric);
  const isRescaled = (mark.points ?? question.points) !== question.points;
  return isEdited || isRescaled ? "The rubric or the points have changed since this was marked." : "";
}

// The lines of today's rubric that are ticked. A line is known by its words, wherever it has moved.
function ticksOf(script) {
  const { rubric, ticks } = markOf(script);
  const today = script.question.rubric;
  if (same(rubric, today)) return ticks;
  return [...today.keys()].filter((line) => ticks.some((old) => rubric[old]?.[0] === today[line][0]));
}

function rubricScore({ rubric, points }, ticks) {
  const start = rubric.some(([, worth]) => worth > 0) ? 0 : points;
  const sum = ticks.reduce((total, line) => total + rubric[line][1], start);
  return Math.max(0, Math.min(points, +sum.toFixed(6)));
}

function commentOf({ rubric, ticks, words }) {
  const lines = rubric.map(([text, worth], line) => {
    const [yes, no] = worth < 0 ? ["Deducted", "Not deducted"] : ["Earned", "Not earned"];
    return `${ticks.includes(line) ? yes : no} (${Math.abs(worth)}): ${text}`;
  });
  return [...lines, words.trim()].join("\n").trim();
}

// The reverse of commentOf.
function markFrom(score, comment) {
  const [lines, rubric, ticks] = [comment.trim().split(/\r\n?|\n/), [], []];
  const pattern = /^(Earned|Deducted|Not earned|Not deducted) \(([\d.]+)\): (.*)/;
  for (let found; (found = pattern.exec(lines[0])); lines.shift()) {
    if (!found[1].startsWith("Not")) ticks.push(rubric.length);
    rubric.push([found[3], found[1].endsWith("educted") ? -found[2] : +found[2]]);
  }
  return { score, rubric, ticks, words: lines.join("\n") };
}

// The class

const questions = [...document.querySelectorAll("[data-question]")].map((element) => {
  const question = { ...JSON.parse(element.dataset.question), element };
  question.rubric = question.rubric.map(([text, worth]) => [text.trim().replace(/\s+/g, " "), worth]);
  question.scripts = [...element.querySelectorAll("[data-script]")].map((template) => {
    const script = { ...JSON.parse(template.dataset.script), template, question };
    script.key = keyOf("mark", question.assignment, question.task, script.student, script.id);
    script.filed = markFrom(script.score, script.comment);
    script.shuffled = hash(script.key);
    recallMark(script);
    return script;
  });
  return question;
}).filter((question) => question.scripts.length);
const everyone = questions.flatMap((question) => question.scripts);
let current; // the script on screen

// Showing

function showQuestion(question, script) {
  const isAnonymous = $("#hide").checked;
  document.body.classList.toggle("anonymous", isAnonymous);
  $("#question").selectedIndex = questions.indexOf(question);
  for (const part of ["prompt", "guidance"]) {
    const { content } = question.element.querySelector(`template.${part}`);
    $(`#${part} div`).replaceChildren(content.cloneNode(true));
    $(`#${part}`).hidden = !content.children.length;
  }
  $("#rubric").replaceChildren(...question.rubric.map(([text, worth], line) => {
    const label = $("#criterion").content.firstChild.cloneNode(true);
    const [key, box, words, points] = label.children;
    key.textContent = RUBRIC_KEYS[line]?.toUpperCase() ?? "";
    words.textContent = text;
    points.textContent = worth < 0 ? `−${-worth}` : `+${worth}`;
    label.classList.toggle("deduction", worth < 0);
    box.onchange = () => toggle(line);
    return label;
  }));
  question.scripts.sort((a, b) => (isAnonymous ? a.shuffled - b.shuffled : a.label.localeCompare(b.label)));
  $("#students").replaceChildren(...question.scripts.map((each, place) => {
    each.name = isAnonymous ? `Student ${place + 1}` : each.label;
    each.button = document.createElement("button");
    each.button.append(document.createElement("span"), document.createElement("b"));
    each.button.firstChild.textContent = each.button.title = each.name;
    each.button.onclick = () => showScript(each);
    return each.button;
  }));
  question.scripts.forEach((each) => showInList(each));
  showScript(script ?? question.scripts.find((each) => !isDone(each)) ?? question.scripts[0]);
}

function showScript(script) {
  const previous = current;
  current = script;
  if (previous) showInList(previous);
  const showsId = !$("#hide").checked && !script.label.includes(script.id);
  $("#name").textContent = showsId ? `${script.name} (${script.id})` : script.name;
  $("#words").textContent = some(script.words, "word");
  $("#answer").replaceChildren(script.template.content.cloneNode(true));
  $("#answer").scrollTo(0, 0);
  $("#rubric").scrollTo(0, 0);
  remember(keyOf("place"), script.key);
  showMark();
  script.button.scrollIntoView({ block: "nearest" });
}

function showInList(script) {
  const [{ button }, score] = [script, scoreOf(script)];
  const state = score === null ? "unmarked" : changeTo(script) ? "changed" : "marked";
  button.className = state;
  button.lastChild.textContent = { unmarked: "", changed: `${score} !`, marked: `${score} ✓` }[state];
  button.setAttribute("aria-label", `${script.name}: ${state} ${score ?? ""}`.trim());
  button.setAttribute("aria-current", script === current);
  button.tabIndex = script === current ? 0 : -1;
}

function showMark() {
  const { question, filed } = current;
  const [mark, ticks, unsaved] = [markOf(current), ticksOf(current), countUnsaved()];
  $("#rubric").querySelectorAll("input").forEach((box, line) => (box.checked = ticks.includes(line)));
  $("#score").value = scoreOf(current) ?? "";
  const byRubric = rubricScore(question, ticks);
  const aside = ticks.length && byRubric !== mark.score ? ` (the rubric gives ${byRubric})` : "";
  $("#out-of").textContent = `of ${question.points}${aside}`;
  $("#invalid").textContent = "";
  if ($("#comment").value !== mark.words) $("#comment").value = mark.words;
  $("#changed").hidden = !changeTo(current);
  $("#changed span").textContent = changeTo(current);

  const given = `A marks file gives this ${filed.score ?? "a comment"}.`;
  const clashes = filed.score !== null && scoreOf(current) !== filed.score;
  const why = clashes ? "two different scores stop the grader" : "the student would read both comments";
  const advice = agree(mark, filed) ? "" : ` Remove that line or replace that file, because ${why}.`;
  $("#filed").textContent = isBlank(filed) ? "" : given + advice;
  $("#filed").className = advice ? "warning" : "quiet";

  showInList(current);
  const [done, changed] = [isDone, changeTo].map((test) => question.scripts.filter(test).length);
  $("#count").textContent = `${done} of ${question.scripts.length} marked${changed ? `, ${changed} to check` : ""}`;
  $("#progress").value = done / question.scripts.length;
  $("#unsaved").textContent = unsaved ? `${some(unsaved, "change")} not saved to a file` : "Nothing unsaved";
  $("#unsaved").classList.toggle("due", unsaved > 0);
}

// Marking

function change(changes) {
  keepMark(current, { ...markOf(current), ...changes });
  say("");
  showMark();
}

// With no `ticks` the student is shown no rubric, rather than one that contradicts the score.
function give(score, ticks) {
  const { digest, question: { rubric, points } } = current;
  change({ score, digest, points, rubric: ticks ? rubric : [], ticks: ticks ?? [] });
}

function toggle(line) {
  const before = ticksOf(current);
  const ticks = before.includes(line) ? before.filter((each) => each !== line) : [...before, line];
  give(rubricScore(current.question, ticks), ticks);
}

function clear() {
  const { words } = markOf(current);
  change({ ...BLANK, words: words === current.filed.words ? "" : words });
  if (current.filed.score !== null) say("To clear the score that a marks file gives, remove its line there.");
}

function enterScore(text) {
  const [score, ticks, { points }] = [numberIn(text), ticksOf(current), current.question];
  if (!text) clear();
  else if (score <= points) give(score, ticks.length ? ticks : null);
  else $("#invalid").textContent = `That score was not kept. Type a number from 0 to ${points}.`;
}

function step(by) {
  const { scripts } = current.question;
  const next = scripts[scripts.indexOf(current) + by];
  say(next ? "" : `This is the ${by > 0 ? "last" : "first"} answer.`);
  if (next) showScript(next);
}

function nextUnmarked() {
  const { scripts } = current.question;
  const after = scripts.indexOf(current) + 1;
  const next = [...scripts.slice(after), ...scripts.slice(0, after)].find((each) => !isDone(each));
  say(next ? "" : "Every answer to this question is marked.");
  if (next) showScript(next);
}

const earning = () => current.question.rubric.flatMap(([, worth], line) => (worth >= 0 ? [line] : []));
const COMMANDS = {
  f: () => give(current.question.points, earning()),
  z: () => give(0, rubricScore(current.question, []) === 0 ? [] : null),
  x: clear,
  a: () => changeTo(current) && enterScore(`${current.mark.score}`),
  s: () => ($("#score").focus(), $("#score").select()),
  c: () => $("#comment").focus(),
  d: () => $("#prompt").toggleAttribute("open"),
  g: () => $("#guidance").toggleAttribute("open"),
  j: () => step(1),
  k: () => step(-1),
  arrowright: () => step(1),
  arrowleft: () => step(-1),
  n: nextUnmarked,
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const key = event.key.toLowerCase();
  if (event.target.matches("#score, #comment")) {
    const endsScore = event.target.id === "score" && key === "enter";
    if (key === "escape") showMark(); // which drops a half-typed score
    if (key === "escape" || endsScore) $("#answer").focus();
    if (endsScore && $("#invalid").textContent) COMMANDS.s();
    return;
  }
  const box = $("#rubric").querySelectorAll("input")[RUBRIC_KEYS.indexOf(key)];
  if (!box && !COMMANDS[key]) return;
  event.preventDefault();
  $("#answer").focus(); // so that Space scrolls it, and does not press what was last clicked
  if (!box) return COMMANDS[key]();
  if (!event.repeat) box.click();
  box.parentNode.scrollIntoView({ block: "nearest" });
}

// The marks file

function saveMarks() {
  const marked = everyone.filter(({ mark }) => !isBlank(mark));
  const rows = marked.map(({ student, id, mark, question: { assignment, task, points } }) =>
    [student, id, assignment, task, mark.score ?? "", points, commentOf(mark)]);
  // The apostrophe keeps a spreadsheet from running a cell, and the grader removes it.
  const quoted = (cell) => `"${`${cell}`.replace(/^(?=[-=+@])/, "'").replaceAll('"', '""')}"`;
  const lines = [COLUMNS.join(), ...rows.map((row) => row.map(quoted).join())];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" }));
  link.download = "written-marks.csv";
  link.click();
  for (const each of everyone) if (each.mark !== BLANK) keepMark(each, each.mark, true);
  const elsewhere = everyone.filter(({ mark, filed }) => mark.score === null && filed.score !== null).length;
  say(`Downloaded ${some(rows.length, "mark")} as ${link.download}. Put it in the grades folder, in place of your last one, and run lessons grade again. ` +
    (elsewhere ? `Keep your earlier marks files too: they hold ${some(elsewhere, "score")} that this one does not.` : "") +
    (everyone.some(changeTo) ? " Some marks, shown with !, still need checking." : ""));
  showMark();
}

// A spreadsheet may have saved the file in its own encoding, and with ; or tabs.
function rowsIn(bytes) {
  let text = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);
  if (text.includes("\ufffd") && bytes[0] < 0x80) text = new TextDecoder("windows-1252").decode(bytes);
  const delimiter = text.match(/[,;\t]/)?.[0] ?? ",";
  const pattern = new RegExp(`(?:"((?:[^"]|"")*)"|([^${delimiter}\r\n]*))(${delimiter}|\r\n?|\n|$)`, "g");
  const rows = [[]];
  for (const [, quoted, bare, end] of text.matchAll(pattern)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim().replace(/^'(?=[-=+@])/, ""));
    if (end !== delimiter) rows.push([]);
  }
  const [headings = [], ...rest] = rows.filter((row) => row.some(Boolean));
  const places = COLUMNS.map((name) => headings.findIndex((each) => each.toLowerCase() === name));
  return places.includes(-1) ? null : rest.map((row) => places.map((place) => row[place] ?? ""));
}

function openMarks(rows) {
  if (!rows) return say(`That is not a marks file. Its heading should be ${COLUMNS}.`);
  const cellsOf = ({ student, id, question }) => [student, id, question.assignment, question.task];
  // A spreadsheet also saves 007 as 7, and 1.10 as 1.1 or 1,1.
  const loosely = (cells) => JSON.stringify(cells.map((cell) => numberIn(cell) || cell.trim().normalize()));
  const alike = Map.groupBy(everyone, (script) => loosely(cellsOf(script)));
  const opened = new Map();
  for (const [student, id, assignment, task, text, most, comment] of rows) {
    const cells = [student, id, assignment, task];
    const near = alike.get(loosely(cells)) ?? [];
    const script = near.length === 1 ? near[0] : near.find((each) => same(cellsOf(each), cells));
    const points = script?.question.points;
    const mark = { ...markFrom(text ? numberIn(text) : null, comment), points };
    const fits = script && (mark.score ?? 0) <= points && (!most || numberIn(most) === points);
    if (fits && !isBlank(mark) && !opened.has(script)) opened.set(script, mark);
  }
  const clashes = [...opened].filter(([script, mark]) => !isBlank(script.mark) && !agree(script.mark, mark));
  const replaces = clashes.length && confirm(
    `The file and this browser disagree about ${some(clashes.length, "mark")}.\n` +
    "Choose OK to take the file's, or Cancel to keep this browser's.");
  for (const [script, mark] of opened) {
    if (agree(script.mark, mark)) keepMark(script, script.mark, true);
    else if (isBlank(script.mark) || replaces) keepMark(script, mark, true);
  }
  const skipped = rows.length - opened.size;
  say(`Opened ${some(opened.size, "mark")}. ` +
    (clashes.length ? `${replaces ? "Replaced" : "Kept"} ${clashes.length} of this browser's that differed. ` : "") +
    (skipped ? `Skipped ${some(skipped, "row")}: empty, repeated, not for this page, or with a score that does not fit.` : ""));
  showQuestion(current.question, current);
}

function start() {
  $("#question").append(...questions.map((each) => new Option(`${each.assignment}, ${each.task}: ${each.title}`)));
  $("#question").onchange = (event) => showQuestion(questions[event.target.selectedIndex]);
  $("#hide").checked = recall(keyOf("hide"));
  $("#hide").onchange = (event) => {
    remember(keyOf("hide"), event.target.checked);
    showQuestion(current.question, current);
  };
  $("#score").onchange = (event) => enterScore(event.target.value.trim());
  $("#comment").oninput = (event) => change({ words: event.target.value });
  $("#save").onclick = saveMarks;
  $("#open").onclick = () => $("#file").click();
  $("#file").onchange = async ({ target }) => {
    openMarks(rowsIn(new Uint8Array(await target.files[0].arrayBuffer())));
    target.value = ""; // so that the same file can be opened again
  };
  for (const button of document.querySelectorAll("[data-key]")) button.onclick = COMMANDS[button.dataset.key];
  addEventListener("keydown", onKey);
  addEventListener("storage", ({ key }) => {
    const script = everyone.find((each) => each.key === key); // marked in another tab
    if (!script) return;
    recallMark(script);
    if (script.question === current.question) showInList(script);
    showMark();
  });
  addEventListener("beforeunload", (event) => {
    $("#score").blur(); // which keeps a score that is being typed
    if (countUnsaved()) event.preventDefault();
  });
  const place = recall(keyOf("place"));
  const script = everyone.find((each) => each.key === place);
  $("main").hidden = false;
  showQuestion(script?.question ?? questions[0], script);
  $("#answer").focus();
}

say(questions.length ? "" : "There are no written answers to mark.");
if (questions.length) start();
