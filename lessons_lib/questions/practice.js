// Asks the questions that `site_pages.py` made, and remembers in the browser which were missed.
"use strict";

// These three follow `judging.py`, line for line.
function readDecimal(text, isLarge) {
  text = text.replace(/^ +| +$/g, "").replace(/^([-+]) /, "$1");
  const couldBeADecimalComma = text.match(/[,. ]/g)?.length === 1 && text.includes(",");
  const isInThousands = /^[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/.test(text);
  if (isInThousands && (isLarge || !couldBeADecimalComma)) text = text.replace(/[, ]/g, "");
  text = text.replaceAll(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(text) ? Number(text) : NaN;
}

function readNumber(text, isLarge) {
  const [top, ...rest] = text.toLowerCase().replace(/[−–—]/g, "-").split("/");
  const divisor = rest.length ? readDecimal(rest.join("/"), isLarge) : 1;
  return divisor ? readDecimal(top, isLarge) / divisor : NaN;
}

function judgeNumber(typed, { answers, unit, isLarge }, messages) {
  const unread = (why) => ({ state: "unread", feedback: messages[why] });
  const text = typed.replace(/[ \t\u00a0\u2009\u202f]+/g, " ").replace(/^ | $/g, "");
  const hasPercentSign = text.endsWith("%");
  let number = readNumber(text.replace(/%$/, ""), isLarge);
  if (!Number.isFinite(number)) return unread("not a number");
  if (hasPercentSign && !unit) return unread("not a percentage");
  if (hasPercentSign && unit === "proportion") number /= 100;
  const known = answers.find(({ low, high }) => low - 1e-9 <= number && number <= high + 1e-9);
  if (known) return { state: known.isRight ? "right" : "wrong", feedback: known.feedback };
  if (!hasPercentSign && unit === "proportion" && number > 1) return unread("above one");
  const isBelowOne = 0 < Math.abs(number) && Math.abs(number) < 1;
  if (!hasPercentSign && unit === "percent" && isBelowOne) return unread("below one");
  return { state: "wrong", feedback: messages.unknown };
}

for (const box of document.querySelectorAll(".practice")) {
  const GAP = 3; // how many questions come before a missed one returns
  const HEADINGS = { right: "✓ Right.", wrong: "✗ Not yet.", unread: "" };
  const STORE = `practice ${new URL(".", location.href).pathname}`; // a server may hold two courses
  const lessons = JSON.parse(box.dataset.lessons);
  const banks = new Map();
  let questions = [];
  let waiting = [];
  let [tried, right] = [0, 0];

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }
  const button = (words, onclick) => element("button", { type: "button", onclick }, words);
  const tickBox = (checked, onchange) => element("input", { type: "checkbox", checked, onchange });

  // The record is read afresh each time, so that two tabs do not undo each other's.
  let unsaved = null;
  function record(change) {
    let stored = unsaved;
    try {
      stored ??= JSON.parse(localStorage.getItem(STORE));
    } catch {} // storage is blocked or damaged, so start again
    const [missed, seen, settings] = ["missed", "seen", "settings"].map((part) => ({
      ...stored?.[part],
    }));
    stored = { missed, seen, settings };
    if (change) {
      change(stored);
      try {
        localStorage.setItem(STORE, JSON.stringify(stored));
      } catch {
        unsaved = stored; // it lasts as long as the page
      }
    }
    return stored;
  }

  async function load(file) {
    const script = element("script", { src: `../_static/practice/${file}` });
    await new Promise((onload, onerror) => {
      document.head.append(Object.assign(script, { onload, onerror }));
    });
    return script.bank.questions.map((each) => ({ ...each, messages: script.bank.messages }));
  }

  const isTicked = ([label], place) => record().settings[`lesson ${label}`] ?? place < 2;

  async function start() {
    const wanted = () => (lessons.length > 1 ? lessons.filter(isTicked) : lessons);
    try {
      for (const [, file] of wanted()) if (!banks.has(file)) banks.set(file, await load(file));
    } catch {
      return card.replaceChildren("The questions could not be loaded. Reload the page.");
    }
    const all = wanted().flatMap(([, file]) => banks.get(file) ?? []);
    optional.hidden = !all.some((each) => each.isOptional);
    const required = all.filter((each) => !each.isOptional);
    questions = record().settings.optional || !required.length ? all : required;
    waiting = [];
    next(false);
  }

  // A round has each question once: first those that were missed, then those seen least.
  // Written answers wait until the reader has warmed up.
  function newRound() {
    const { missed, seen } = record();
    const chance = ({ sort }) => 1 - Math.random() * (sort === "Written" ? 0.5 : 1);
    const rank = ({ id, variants }) => (missed[id] ? -1 : +seen[id] || 0) + chance(variants[0]);
    const ranked = questions.map((each) => [rank(each), each]).sort(([a], [b]) => a - b);
    return ranked.map(([, each]) => each);
  }

  function next(takesFocus = true) {
    if (!waiting.length) waiting = newRound();
    if (waiting.length) ask(waiting.shift());
    else card.replaceChildren("Tick a lesson.");
    writeTally();
    if (takesFocus) {
      card.focus({ preventScroll: true });
      card.scrollIntoView({ block: "start", behavior: "instant" });
    }
  }

  function writeTally() {
    const { missed } = record();
    const owed = questions.filter(({ id }) => missed[id]).length;
    const score = tried ? `${right} of ${tried} right at the first try. ` : "";
    tally.textContent = score + (owed ? `Missed, and still to get right: ${owed}.` : "");
  }

  function ask(question) {
    const { id, variants } = question;
    const times = Math.abs(Math.trunc(record().seen[id])) || 0;
    record(({ seen }) => (seen[id] = times + 1));
    const variant = variants[times % variants.length];
    const feedback = element("div", { className: "practice-feedback", role: "status" });
    const working = element("div", { className: "practice-working", tabIndex: -1 });
    let isCounted = false; // only the first answer to a question counts

    function count(isRight) {
      if (isCounted) return;
      [isCounted, tried, right] = [true, tried + 1, right + isRight];
      record(({ missed }) => (isRight ? delete missed[id] : (missed[id] = true)));
      if (!isRight) waiting.splice(GAP, 0, question);
      writeTally();
    }

    function showWorking() {
      const link = element("a", { href: question.address }, question.taughtIn);
      working.innerHTML = variant.worked;
      working.append(element("p", {}, "Taught in ", link));
      reveal.hidden = true;
    }

    function answered(verdict) {
      feedback.dataset.state = verdict.state;
      feedback.innerHTML = `<b>${HEADINGS[verdict.state]}</b> ${verdict.feedback}`;
      if (verdict.state !== "unread") count(verdict.state === "right");
      if (verdict.state === "right") showWorking();
      feedback.scrollIntoView({ block: "nearest" });
    }

    function options() {
      const choices = variant.answers.map(({ text, feedback, isRight }, place) => {
        const choice = button(element("b", {}, String.fromCharCode(65 + place)), () => {
          choice.dataset.state = isRight ? "right" : "wrong";
          answered({ state: choice.dataset.state, feedback });
        });
        choice.append(" ", element("span", { innerHTML: text }));
        return choice;
      });
      return element("div", { className: "practice-options" }, ...choices);
    }

    function numberBox() {
      // Not a number pad, which on some phones has no minus sign.
      const input = element("input", { type: "text", autocomplete: "off", spellcheck: false });
      const onsubmit = (event) => {
        event.preventDefault();
        answered(judgeNumber(input.value, variant, question.messages));
      };
      const label = element("label", {}, "Your answer ", input);
      return element("form", { onsubmit }, label, element("button", {}, "Check"));
    }

    function essayBox() {
      const words = "Write your answer here, or on paper. It is not saved.";
      return element("label", {}, words, element("textarea", { rows: 6 }));
    }

    const reveal = button("Show the answer", () => {
      const markOwn = (words, isRight) => button(words, () => (count(isRight), next()));
      if (variant.sort !== "Written") count(false);
      else buttons.prepend(markOwn("I made every point", true), markOwn("Ask me again later", false));
      showWorking();
      working.focus();
    });
    const onward = button("Next question", () => next());
    const buttons = element("div", { className: "practice-buttons" }, reveal, onward);
    card.dataset.question = id;
    card.replaceChildren(
      element("p", { className: "practice-caption" }, question.caption),
      element("div", { className: "practice-ask", innerHTML: variant.ask }),
      { Choice: options, Number: numberBox, Written: essayBox }[variant.sort](),
      feedback,
      working,
      buttons,
    );
  }

  function setting(name, words, checked) {
    const input = tickBox(checked, () => {
      record(({ settings }) => (settings[name] = input.checked));
      start();
    });
    return element("label", {}, input, ` ${words}`);
  }

  const card = element("div", { className: "practice-card", tabIndex: -1 }, "Loading…");
  const tally = element("p", { className: "practice-tally" });
  const optional = setting("optional", "Optional sections too", !!record().settings.optional);
  const forget = button("Forget what I missed", () => {
    record(({ missed }) => questions.forEach(({ id }) => delete missed[id]));
    writeTally();
  });
  if (lessons.length > 1) {
    const ticks = lessons.map((each, n) => setting(`lesson ${each[0]}`, each[0], isTicked(each, n)));
    box.append(element("fieldset", {}, element("legend", {}, "Lessons"), ...ticks));
  }
  box.append(card, tally, element("div", { className: "practice-buttons" }, optional, forget));
  start();
}
