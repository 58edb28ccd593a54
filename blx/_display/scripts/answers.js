// Mark an answer in the page, against the hashes that blx.problems stored.

// As in blx/problems/_reading.py, whose patterns these are.
function readAnswer({ before, spellings, ways, decimalComma, parts, token }, typed) {
  const every = (pattern) => new RegExp(pattern, "g");
  const respelt = (text, rules) =>
    rules.reduce((sofar, [pattern, spelling]) => sofar.replace(every(pattern), spelling), text);
  const text = respelt(respelt(typed, before).normalize("NFKC").toLowerCase(), spellings);

  function valueOf(term) {
    return [...term.matchAll(every(parts))].reduce((value, [, under, minus, base, power]) => {
      const factor = (base === "π" ? Math.PI : Number(base)) ** Number(power ?? 1);
      return (under ? value / factor : value * factor) * (minus ? -1 : 1);
    }, 1);
  }

  return ways.flatMap(([grouped, between, decimal]) => {
    const plain = text
      .replace(every(grouped), (found) => found.replace(every(between), ""))
      .replace(every(decimalComma), (found) => found.replace(decimal, "."));
    const numbers = [...plain.matchAll(every(token))]
      .filter(([, term, , stray]) => term || stray)
      .map(([, term, percent]) => ({ value: term ? valueOf(term) : NaN, percent }));
    return numbers.length && numbers.every((n) => Number.isFinite(n.value)) ? [numbers] : [];
  });
}

// As in blx/problems/_hashes.py.
async function matchesSeal({ problem, bins }, number, [tolerance, wanted]) {
  let spellings = [String(Number(number.toPrecision(12)))];
  if (tolerance && number) {
    const place = Math.round((Math.log(Math.abs(number)) / Math.log1p(tolerance)) * bins);
    const sign = number < 0 ? "-" : "+";
    spellings = Array.from({ length: 2 * bins + 1 }, (_, i) => `${sign} ${place + i - bins}`);
  }
  for (const spelling of spellings) {
    const bytes = new TextEncoder().encode(`${problem} ${spelling}`);
    const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    const hex = [...hash].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    if (hex.startsWith(wanted)) return true;
  }
  return false;
}

// From here on, as in blx/problems/__init__.py.
async function scoreAnswer(key, numbers) {
  async function isRight(seal, i) {
    const { value, percent } = numbers[i];
    return (await matchesSeal(key, value, seal)) || (percent && matchesSeal(key, value / 100, seal));
  }
  const marks = await Promise.all(key.seals.map((seals) => Promise.all(seals.map(isRight))));
  return Math.max(...marks.map((each) => each.filter(Boolean).length));
}

function echoAnswer(key, numbers) {
  if (numbers.length > key.mostEchoed) return `Read as ${numbers.length} numbers.`;
  const words = numbers.map(({ value, percent }) => Number(value.toPrecision(10)) + percent);
  return `Read as ${words.join(" and ")}.`;
}

async function markAnswer(key, text) {
  if (!crypto.subtle) return "Checking needs this page to come from a file, or over https.";
  const found = readAnswer(key.grammar, text);
  if (!found.length) return "That could not be read. Write numbers such as 0.25, 1/4 or 2.5e-1.";
  const wanted = key.seals[0].length;
  const fitting = found.filter((numbers) => numbers.length === wanted);
  if (!fitting.length) return `Not yet: give ${key.form}. ${echoAnswer(key, found[0])}`;
  const scores = await Promise.all(fitting.map((numbers) => scoreAnswer(key, numbers)));
  const right = Math.max(...scores);
  if (right === wanted) return "Right.";
  const words = right ? `Not yet: ${right} of ${wanted} right.` : "Not yet.";
  return `${words} ${echoAnswer(key, fitting[scores.indexOf(right)])}`;
}

addEventListener("DOMContentLoaded", () => {
  for (const form of document.querySelectorAll("form.blx-answer")) {
    const [input, output] = form.querySelectorAll("input, output");
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      output.value = await markAnswer(JSON.parse(form.dataset.key), input.value);
    });
    input.addEventListener("input", () => (output.value = ""));
    form.hidden = false;
  }
});
