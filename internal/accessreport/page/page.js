"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const risks = ["none", "low", "medium", "high"];
const high = risks.indexOf("high");
const collator = new Intl.Collator(undefined, { numeric: true });

// Only this many rows exist at first, which keeps the page quick with any number of people.
const step = 100;
// A cell names this many repositories or people, and counts more.
const few = 3;

// Names only ever become text nodes.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const badge = (risk, text = risks[risk]) => element("span", "risk " + risks[risk], text);
const counted = (n, one, many) => `${n} ${n === 1 ? one : many}`;
const byRisk = (a, b) => b.risk - a.risk;
const nameOf = (thing) => thing.name;
const loginOf = (person) => (person.member ? person.name : person.name + " (outside)");

// finding is a line of an opened row. A long list goes into a fold below it.
function finding(risk, text, list) {
  if (!list) return element("li", "", badge(risk), element("div", "", text));
  const fold = element("details", "", element("summary", "", text), element("p", "folded", list.join(", ")));
  return element("li", "", badge(risk), fold);
}

// Turn the indexes of the data into references, in both directions.
const repositories = data.repositories.map((r) => ({ ...r, folded: r.name.toLowerCase(), grants: [] }));
const grants = data.grants.map((g) => ({ ...g, repositories: g.repositories.map((i) => repositories[i]), people: [] }));
const paths = data.paths.map((p) => ({ ...p, grant: grants[p.grant], folded: p.text.toLowerCase() }));
for (const grant of grants) {
  grant.folded = `${grant.title} ${grant.team}`.toLowerCase();
  for (const repository of grant.repositories) repository.grants.push(grant);
}
const people = data.people.map((p) => {
  const person = { ...p, name: p.login, folded: p.login.toLowerCase() };
  person.paths = p.paths.map((i) => paths[i]).sort((a, b) => byRisk(a.grant, b.grant));
  person.grants = [...new Set(person.paths.map((path) => path.grant))];
  for (const grant of person.grants) grant.people.push(person);
  return person;
});
for (const grant of grants) grant.outside = grant.people.some((person) => !person.member);
const everywhere = grants.filter((grant) => grant.everywhere).sort(byRisk);

function where(grant) {
  const { length } = grant.repositories;
  if (length === 0) return "";
  return " on " + (length > few ? `${length} repositories` : grant.repositories.map(nameOf).join(", "));
}

for (const grant of grants) grant.brief = grant.title + where(grant) + (grant.team ? ` (${grant.team})` : "");
for (const person of people) {
  person.risk = person.grants[0]?.risk ?? 0;
  person.uncertain = data.baseUnknown && person.member && person.risk < high;
  person.aside = person.member ? "" : "outside collaborator";
  if (!person.member && person.grants.length === 0) person.aside = "not a member";
  person.summary = person.grants.map((grant) => grant.brief).join("; ") || person.empty;
}
for (const repository of repositories) {
  repository.risk = repository.grants.sort(byRisk)[0]?.risk ?? 0;
  repository.uncertain = repository.partial && repository.risk < high;
  repository.aside = repository.partial ? "not all grants could be seen" : "";
  const holder = (grant) => (grant.team ? "team " + grant.team : grant.people.map(loginOf).join(", "));
  repository.summary = repository.grants.map((grant) => `${grant.title}: ${holder(grant)}`).join("; ") || "no grant found";
}

function detailsOfPerson(person) {
  return person.paths.map(({ grant, text }) => {
    return finding(grant.risk, text, grant.repositories.length > few && grant.repositories.map(nameOf));
  });
}

function detailsOfRepository(repository) {
  return [...repository.grants, ...everywhere].map((grant) => {
    const level = grant.everywhere ? `${grant.everywhere} on every repository by ` : "";
    const lead = level + grant.title + (grant.team ? " through team " + grant.team : "");
    const logins = grant.people.map(loginOf);
    if (grant.membersUnseen) return finding(grant.risk, `${lead}, whose members GitHub does not list`, logins.length > 0 && logins);
    if (logins.length <= 4 * few) return finding(grant.risk, `${lead}: ${logins.join(", ") || "nobody"}`);
    return finding(grant.risk, `${lead}: ${logins.length} people`, logins);
  });
}

// grantsWith returns the grants that give a permission, or that pass a further test.
function grantsWith(term, test) {
  // Parts of words would find a permission in nearly every role.
  const gives = data.gives.map((names) => term.includes("_") && names.includes(term));
  return new Set(grants.filter((grant) => gives[grant.gives] || test(grant)));
}

function personMatcher(term) {
  if (term === "outside") return (person) => !person.member || person.folded.includes(term);
  const named = new Set(repositories.filter((repository) => repository.folded.includes(term)));
  const found = grantsWith(term, (grant) => grant.repositories.some((repository) => named.has(repository)));
  return (person) => person.folded.includes(term) || person.paths.some((p) => found.has(p.grant) || p.folded.includes(term));
}

function repositoryMatcher(term) {
  const isHolder = (grant) => grant.people.some((person) => person.folded === term);
  const found = grantsWith(term, (grant) => grant.folded.includes(term) || isHolder(grant) || (term === "outside" && grant.outside));
  return (repository) => repository.folded.includes(term) || repository.grants.some((grant) => found.has(grant));
}

function riskText(row) {
  if (!row.uncertain) return risks[row.risk];
  return row.risk ? "≥ " + risks[row.risk] : "unknown";
}

// makeTable gives a section its rows, search and sorting. It returns the function that draws them for screen or paper.
function makeTable(section, { all, rowClass, nouns, matcher, details }) {
  const [body, search, more, count] = ["tbody", "input", ".more", "[role=status]"].map((s) => section.querySelector(s));
  const headers = section.querySelectorAll("[data-sort]");
  const view = { sort: "risk", descending: true, limit: step, rows: [] };
  for (const row of all) row.count = row.grants.length;

  function detailsRow(row) {
    const items = details(row);
    const cell = element("td", "", items.length ? element("ul", "findings", ...items) : row.summary);
    cell.colSpan = headers.length;
    return element("tr", "paths", cell);
  }

  function rowsOf(row) {
    const button = element("button", "", row.name);
    const first = [button, ...(row.aside ? [element("div", "aside", row.aside)] : [])];
    const cells = [first, [badge(row.risk, riskText(row))], [row.summary], [row.count]];
    const line = element("tr", rowClass, ...cells.map((content) => element("td", "", ...content)));
    button.ariaExpanded = Boolean(row.open);
    button.onclick = () => {
      row.open = !row.open;
      button.ariaExpanded = row.open;
      if (row.open) line.after(detailsRow(row));
      else line.nextSibling.remove();
    };
    return row.open ? [line, detailsRow(row)] : [line];
  }

  function draw(printing) {
    const shown = printing ? view.rows : view.rows.slice(0, view.limit);
    const rows = document.createDocumentFragment();
    for (const row of shown) rows.append(...rowsOf(row));
    body.replaceChildren(rows);
    more.hidden = shown.length === view.rows.length;
    const matching = search.value.trim() ? ` that match “${search.value.trim()}”` : "";
    count.textContent = `Showing ${shown.length} of ${counted(view.rows.length, ...nouns)}${matching}.`;
  }

  function select() {
    view.rows = [...all];
    for (const term of search.value.toLowerCase().split(/\s+/).filter(Boolean)) {
      // The name of a risk means that risk: "low" would otherwise find everybody in a team called workflows.
      const isRisk = risks.includes(term) || term === "unknown";
      view.rows = view.rows.filter(isRisk ? (row) => riskText(row).endsWith(term) || row.folded === term : matcher(term));
    }
    const order = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
    view.rows.sort((a, b) => order(a[view.sort], b[view.sort]) * (view.descending ? -1 : 1));
    view.limit = step;
    const direction = view.descending ? "descending" : "ascending";
    for (const header of headers) header.ariaSort = header.dataset.sort === view.sort ? direction : null;
    draw(false);
  }

  search.oninput = select;
  more.onclick = () => {
    const first = view.limit;
    view.limit += 5 * step;
    draw(false);
    body.querySelectorAll("button")[first].focus();
  };
  for (const header of headers) {
    const key = header.dataset.sort;
    const button = element("button", "", header.textContent);
    button.onclick = () => {
      view.descending = view.sort === key ? !view.descending : key === "risk" || key === "count";
      view.sort = key;
      select();
    };
    // Chromium leaves a button out where it repeats a header on the next page.
    header.replaceChildren(button, element("span", "on-paper", header.textContent));
  }
  select();
  return draw;
}

const tables = [
  makeTable(document.getElementById("people-section"), {
    all: people,
    rowClass: "person",
    nouns: ["person", "people"],
    matcher: personMatcher,
    details: detailsOfPerson,
  }),
];
if (repositories.length > 0) {
  tables.push(
    makeTable(document.getElementById("repositories-section"), {
      all: repositories,
      rowClass: "repository",
      nouns: ["repository", "repositories"],
      matcher: repositoryMatcher,
      details: detailsOfRepository,
    }),
  );
}

// Paper has no buttons, so it gets every fold opened, and every row that matches.
let folded = [];
onbeforeprint = () => {
  for (const draw of tables) draw(true);
  folded = document.querySelectorAll("details:not([open])");
  for (const fold of folded) fold.open = true;
};
onafterprint = () => {
  for (const fold of folded) fold.open = false;
  for (const draw of tables) draw(false);
};
