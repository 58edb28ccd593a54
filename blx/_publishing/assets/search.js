// Head the search's results with the sections that explain the words asked for.
// search.py adds the call to offerSections, with the text of every section.

const MOST_SECTIONS = 5;
const LEAST_SCORE = 0.2;
// What it is worth that the query is a phrase of this kind. The prose is worth up to 2.
const WORTH = { glossary: 4, bold: 2, italic: 1 };
const IDLE = "a an and are define definition do does explain for how i in is of the to what why";
// These say what kind of thing is meant, but not which.
const VAGUE = "algorithm analysis coefficient equation formula function method rule theorem";

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const count = (part, whole) => whole.split(part).length - 1;
const stem = (word) => word.replace(/^(.{3,}?)(?:ing|ion|ity|ed|ies|[esy])+$/, "$1");

// A text's words, the same for any case, accents, possessives and -ize. Each stem has
// spaces of its own, so that only whole words are found among the stems.
const readings = new Map();
function read(text) {
  if (!readings.has(text)) {
    const plain = text.normalize("NFD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "");
    const all = plain.replaceAll("iz", "is").match(/[\p{L}\p{N}]+/gu) ?? [];
    const words = all.filter((word) => !` ${IDLE} `.includes(` ${word} `));
    const stems = words.map((word) => ` ${stem(word)} `);
    readings.set(text, { joined: words.join(""), stems, run: stems.join("") });
  }
  return readings.get(text);
}

// The best sections, each with the glossary's term that led to it, if one did.
function rankSections(sections, query) {
  const asked = read(query);
  if (!asked.joined) return [];
  const texts = sections.map(({ bold, terms, paragraphs }) => ({
    marked: read([...bold, ...terms.flatMap((term) => term.names)].join(" ")).run,
    prose: read(paragraphs.join(" ")).run,
  }));
  const rarities = asked.stems.map((word) => {
    const holders = texts.filter((text) => text.marked.includes(word) || text.prose.includes(word));
    const rarity = Math.log(1 + sections.length / (1 + holders.length));
    return read(VAGUE).run.includes(word) ? rarity / 4 : rarity;
  });
  // The mean of a measure over the query's words, in which the rarer count for more.
  const overWords = (measure) =>
    sum(asked.stems.map((word, i) => rarities[i] * measure(word))) / sum(rarities);

  // Near 1 if a phrase is the query, and far less if they only share words.
  function likeness(phrase) {
    const bare = read(phrase.replace(/ \(.*\)$/, "")); // as in "Beat (of two waves)"
    const spellings = [bare.joined, read(phrase).joined]; // low-pass is lowpass
    if (spellings.includes(asked.joined)) return 1;
    if (spellings.map(stem).includes(stem(asked.joined))) return 0.9;
    const shared = bare.stems.filter((word) => asked.run.includes(word));
    if (!shared.length) return 0;
    const ofQuery = overWords((word) => shared.includes(word));
    return 0.25 * ofQuery * (shared.length / bare.stems.length);
  }
  const best = (phrases) => Math.max(0, ...phrases.map(likeness));
  const titles = sections.map(({ heading }) => heading.replace(/^[\d.]+ /, ""));

  function scored(section, n) {
    const { marked, prose } = texts[n];
    // From 0 to 1: each further use adds less, and less in a long section.
    const presence = (run) => {
      const uses = 3 * count(run, marked) + count(run, prose);
      return uses / (uses + 1 + prose.length / 3000);
    };
    const fit = (term) => best(term.names) * 0.8 ** term.rank; // its first home is its chief
    const [term] = section.terms.filter(fit).sort((a, b) => fit(b) - fit(a));
    const named = Math.max(
      term ? WORTH.glossary * fit(term) : 0,
      WORTH.bold * best([titles[n], ...section.bold]),
      WORTH.italic * best(section.italic),
    );
    // The chapters explain. Their summaries and exercises, whose titles recur, only use.
    const recurs = titles.filter((title) => title === titles[n]).length > 3;
    const explains = titles[n] !== section.heading && !recurs;
    const score = (named + overWords(presence) + presence(asked.run)) * (explains ? 1 : 0.6);
    return { ...section, term: term && fit(term) > 0.5 ? term : null, score };
  }

  const ranked = sections.map(scored).sort((a, b) => b.score - a.score);
  return ranked.filter(({ score }) => score >= LEAST_SCORE).slice(0, MOST_SECTIONS);
}

// The first of the sentences that hold the most of the query.
function excerpt(paragraphs, query) {
  const { stems, run } = read(query);
  const wanted = [...stems, run];
  const held = (sentence) => wanted.filter((part) => read(sentence).run.includes(part)).length;
  const sentences = paragraphs.flatMap((text) => text.replace(/([.?]) /g, "$1\n").split("\n"));
  return sentences.reduce((a, b) => (held(b) > held(a) ? b : a), "");
}

function offerSections(sections) {
  const make = (name, properties) => Object.assign(document.createElement(name), properties);
  // Sphinx fetches each result for its summary, which a page on disk may not do.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
  window.sectionsFor = (query) =>
    /\w[._][a-z]/i.test(query) ? [] : rankSections(sections, query); // Sphinx finds names in code
  addEventListener("DOMContentLoaded", () => {
    const query = new URLSearchParams(location.search).get("q") ?? "";
    const found = sectionsFor(query);
    if (!found.length) return;
    const list = make("ul", { className: "search blx-terms" });
    for (const { href, heading, term, paragraphs } of found) {
      const words = term ? `Explains: ${term.names.join(" · ")}` : excerpt(paragraphs, query);
      const link = make("a", { href: term?.href ?? href, textContent: heading });
      list.appendChild(make("li")).append(link, make("p", { textContent: words }));
    }
    document.getElementById("search-results").prepend(list);
  });
}
