"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const risks = ["none", "low", "medium", "high"];
const levels = ["read", "triage", "moderate", "write", "maintain", "admin"];
const high = risks.indexOf("high");
const collator = new Intl.Collator(undefined, { numeric: true });
const byId = (id) => document.getElementById(id);

// Only this many rows exist at first, which keeps the page quick with any number of people.
const step = 100;
// A line names this many repositories, and four times as many people. It counts more, and folds them.
const few = 3;

// Names only ever become text nodes.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

// fill takes any number of children, which a call with spread arguments does not.
function fill(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

const badge = (risk, text = risks[risk]) => element("span", "risk " + risks[risk], text);
const counted = (n, one, many) => `${n} ${n === 1 ? one : many}`;
const unique = (list) => [...new Set(list)];
const byRisk = (a, b) => b.risk - a.risk;
const nameOf = (thing) => thing.name;
const fold = (name) => name.toLowerCase();
const loginOf = (person) => (person.member ? person.name : person.name + " (outside)");

// Turn the indexes of the data into references.
const repositories = data.repositories;
const grants = data.grants.map((g) => ({ ...g, repositories: g.repositories.map((i) => repositories[i]) }));
const paths = data.paths.map((p) => ({ ...p, grant: grants[p.grant], teams: p.via.map(fold) }));
const people = data.people.map((p) => ({ ...p, name: p.login, paths: p.paths.map((i) => paths[i]) }));
const entries = [...data.changes, ...data.findings].flatMap((section) => section.entries);

// The filters, by their names in the URL.
const filters = {
  person: { label: "person", choices: unique([...people.map(nameOf), ...entries.flatMap((e) => e.rows.map((row) => row.login))]) },
  team: { label: "through team", choices: unique(paths.flatMap((path) => path.via)) },
  repository: { label: "on repository", choices: repositories.map(nameOf) },
  level: { label: "at least", choices: levels },
};
for (const [key, filter] of Object.entries(filters)) {
  filter.control = byId(key);
  filter.known = new Set(filter.choices.map(fold));
  const options = filter.choices.filter(Boolean).sort(key === "level" ? () => 0 : collator.compare);
  for (const name of options) (filter.control.list ?? filter.control).append(new Option(name, name));
}

// narrow returns what passes the filters. It gives the answers of --user, --team, --repository and --can base:LEVEL.
function narrow({ person, team, repository, level }) {
  const on = (grant) => grant.repositories.filter((r) => !repository || fold(r.name) === repository);
  const isInvitation = (grant) => grant.kind === "invitation";
  const reaches = (grant) => (grant.repositories.length ? on(grant).length > 0 : grant.level !== "none" || isInvitation(grant));
  const isUnknown = (repository && !filters.repository.known.has(repository)) || (level && !levels.includes(level));
  const passes = (grant) => !isUnknown && (!repository || reaches(grant)) && (!level || levels.indexOf(grant.level) >= levels.indexOf(level));
  const shown = new Map(grants.filter(passes).map((grant) => [grant, { ...grant, repositories: on(grant), people: [] }]));
  const passing = new Set(paths.filter((path) => shown.has(path.grant) && (!team || path.teams.includes(team))));

  const view = { people: [], narrowsSources: Boolean(team || repository || level) };
  const held = new Set();
  for (const each of people.filter((p) => !person || fold(p.name) === person)) {
    const row = { ...each, paths: each.paths.filter((path) => passing.has(path)).sort((a, b) => byRisk(a.grant, b.grant)) };
    if (row.paths.length === 0 && view.narrowsSources && !person) continue;
    row.paths = row.paths.map((path) => ({ ...path, grant: shown.get(path.grant) }));
    row.grants = unique(row.paths.map((path) => path.grant));
    for (const grant of row.grants) held.add(grant), grant.people.push(row);
    view.people.push(row);
  }
  // A team without members still has its grants.
  for (const path of data.teamPaths.map((i) => paths[i])) {
    if (!person && passing.has(path)) held.add(shown.get(path.grant));
  }
  view.grants = [...held].sort(byRisk);
  view.everywhere = view.grants.filter((grant) => grant.repositories.length === 0 && grant.level !== "none");

  const rows = new Map(on({ repositories }).filter((r) => !r.former).map((r) => [r, { ...r, grants: [] }]));
  for (const grant of view.grants) for (const r of grant.repositories) rows.get(r)?.grants.push(grant);
  const isReached = (r) => r.grants.length > 0 || view.everywhere.length > 0 || r.partial || !(person || team || level);
  view.repositories = [...rows.values()].filter(isReached);

  const rowPasses = (row) => (!person || fold(row.login) === person) && !isUnknown && (row.path === undefined || passing.has(paths[row.path]));
  view.findingsOf = (section) =>
    section.entries.flatMap((entry) => {
      const rows = entry.rows.filter(rowPasses);
      if (rows.length === 0) return [];
      const logins = unique(rows.map((row) => row.login).filter(Boolean));
      return finding(entry.risk, entry.text, shown.get(paths[rows[0].path]?.grant)?.repositories, logins.length ? logins : undefined);
    });
  return view;
}

function where(on) {
  return on.length === 0 ? "" : " on " + (on.length > few ? `${on.length} repositories` : on.map(nameOf).join(", "));
}

// finding is a line of a list: what, on which repositories, and for whom.
function finding(risk, text, on = [], logins = undefined) {
  const folded = on.length > few ? ["On " + on.map(nameOf).join(", ")] : [];
  text += where(on);
  if (logins?.length > 4 * few) {
    text += `: ${logins.length} people`;
    folded.push("People: " + logins.join(", "));
  } else if (logins) {
    text += ": " + (logins.join(", ") || "nobody");
  }
  if (folded.length === 0) return element("li", "", badge(risk), element("div", "", text));
  const lists = folded.map((list) => element("p", "folded", list));
  return element("li", "", badge(risk), element("details", "", element("summary", "", text), ...lists));
}

function findingOfGrant(grant, on = grant.repositories) {
  const isEverywhere = grant.repositories.length === 0 && grant.level !== "none";
  let text = (isEverywhere ? `${grant.level} on every repository by ` : "") + grant.title;
  if (grant.team) text += " through team " + grant.team;
  if (grant.membersUnseen) text += ", whose members GitHub does not list";
  return finding(grant.risk, text, on, grant.membersUnseen && grant.people.length === 0 ? undefined : grant.people.map(loginOf));
}

function findingOfPath({ grant, via, gives }) {
  return finding(grant.risk, grant.title + (via.length ? " through team " + via.join(" > ") : "") + gives, grant.repositories);
}

function sectionOf(title, items) {
  if (items.length === 0) return [];
  const heading = element("h2", "", title + " ", element("span", "tally", items.length));
  const section = element("details", "section", element("summary", "", heading), fill(element("ul", "findings"), items));
  section.open = items.length <= step;
  return section;
}

// drawPicture joins teams to their organization roles, the riskiest first, while there is room.
function drawPicture(view) {
  const [maxLinks, rowHeight, labelWidth] = [30, 46, 34];
  const draw = (tag, attributes, ...children) => {
    const node = document.createElementNS(byId("links").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  };
  const all = view.grants.filter((grant) => grant.kind === "organization_role");
  const links = all.slice(0, maxLinks);
  const columns = [(grant) => grant.team || "(direct grants)", (grant) => grant.title].map((of) => ({ of, names: unique(links.map(of)) }));
  const height = Math.max(...columns.map((column) => column.names.length)) * rowHeight;
  const middle = (column, name) => ((column.names.indexOf(name) + 0.5) * height) / column.names.length;
  const lines = links.map((grant) => {
    const [from, to] = columns.map((column) => middle(column, column.of(grant)));
    return draw("path", { class: risks[grant.risk], d: `M300 ${from}C450 ${from} 450 ${to} 599 ${to}` });
  });
  const boxes = columns.flatMap((column, isRole) =>
    column.names.map((name) => {
      const own = all.filter((grant) => column.of(grant) === name);
      // Beyond Latin, Greek and Cyrillic, most scripts are twice as wide.
      let width = 0;
      const label = [...name].filter((letter) => (width += letter >= "\u1100" ? 2 : 1) <= labelWidth).join("");
      const count = counted(unique(own.flatMap((grant) => grant.people)).length, "person", "people");
      return draw(
        "g",
        { class: isRole ? risks[own[0].risk] : "", transform: `translate(${isRole ? 599 : 1} ${middle(column, name) - 19})` },
        draw("title", {}, name),
        draw("rect", { y: 1, width: 299, height: 37, rx: 6 }),
        draw("text", { x: 10, y: 17 }, label === name ? name : label + "…"),
        draw("text", { class: "detail", x: 10, y: 32 }, count + (isRole ? `, ${risks[own[0].risk]} risk` : "")),
      );
    }),
  );
  byId("links").setAttribute("viewBox", `0 0 900 ${height}`);
  byId("links").replaceChildren(...lines, ...boxes);
  byId("not-drawn").textContent = all.length > maxLinks ? `Grants not drawn, none of higher risk than these: ${all.length - maxLinks}.` : "";
  byId("picture").hidden = links.length === 0;
}

function riskText(row) {
  if (!row.uncertain) return risks[row.risk];
  return row.risk ? "≥ " + risks[row.risk] : "unknown";
}

// makeTable gives a section its rows and sorting. onPaper returns what a printout has below each row.
function makeTable(section, { rowClass, nouns, details, onPaper }) {
  const [body, more, count] = ["tbody", ".more", "[role=status]"].map((s) => section.querySelector(s));
  const headers = section.querySelectorAll("[data-sort]");
  const state = { sort: "risk", descending: true, limit: step, rows: [] };

  function below(content) {
    const cell = element("td", "", content);
    cell.colSpan = headers.length;
    return element("tr", "paths", cell);
  }

  function detailsRow(row) {
    const items = details(row);
    return below(items.length ? fill(element("ul", "findings"), items) : row.summary);
  }

  function rowsOf(row, printing) {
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
    return [line, ...(row.open ? [detailsRow(row)] : []), ...(printing && onPaper ? [below(onPaper(row))] : [])];
  }

  function draw(printing) {
    const shown = printing ? state.rows : state.rows.slice(0, state.limit);
    fill(body, shown.flatMap((row) => rowsOf(row, printing)));
    more.hidden = shown.length === state.rows.length;
    count.textContent = `Showing ${shown.length} of ${counted(state.rows.length, ...nouns)}.`;
  }

  function show(rows) {
    const order = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
    state.rows = rows.toSorted((a, b) => order(a[state.sort], b[state.sort]) * (state.descending ? -1 : 1) || order(a.name, b.name));
    state.limit = step;
    const direction = state.descending ? "descending" : "ascending";
    for (const header of headers) header.ariaSort = header.dataset.sort === state.sort ? direction : null;
    draw(false);
  }

  more.onclick = () => {
    const first = state.limit;
    state.limit += 5 * step;
    draw(false);
    body.querySelectorAll("button")[first].focus();
  };
  for (const header of headers) {
    const key = header.dataset.sort;
    const button = element("button", "", header.textContent);
    button.onclick = () => {
      state.descending = state.sort === key ? !state.descending : key === "risk" || key === "count";
      state.sort = key;
      show(state.rows);
    };
    // Chromium leaves a button out where it repeats a header on the next page.
    header.replaceChildren(button, element("span", "on-paper", header.textContent));
  }
  return { show, draw };
}

let view, shownFor;

function adminsBy(grants) {
  const admins = grants.filter((grant) => grant.level === "admin");
  const unseen = admins.filter((grant) => grant.membersUnseen).map((grant) => "the members of team " + grant.team);
  return [...unique(admins.flatMap((grant) => grant.people)).map(loginOf).sort(collator.compare), ...unseen];
}

// Those who administer every repository are named once, if naming them in each row would take hundreds of pages.
const namesAdminsOnce = () => view.admins.length * view.repositories.length > 50 * step;

const peopleTable = makeTable(byId("people-section"), {
  rowClass: "person",
  nouns: ["person", "people"],
  details: (person) => person.paths.map(findingOfPath),
});
const repositoryTable = makeTable(byId("repositories-section"), {
  rowClass: "repository",
  nouns: ["repository", "repositories"],
  details: (repository) => [...repository.grants, ...view.everywhere].map((grant) => findingOfGrant(grant, [])),
  onPaper(repository) {
    const others = namesAdminsOnce() ? [`the ${view.admins.length} admins of every repository`] : view.admins;
    return "Admins: " + (unique([...adminsBy(repository.grants), ...others]).join(", ") || "none shown");
  },
});

function describeRows() {
  for (const grant of view.grants) grant.brief = grant.title + where(grant.repositories) + (grant.team ? ` (${grant.team})` : "");
  for (const person of view.people) {
    person.risk = person.grants[0]?.risk ?? 0;
    person.uncertain = data.baseUnknown && person.member && person.risk < high;
    person.aside = person.member ? "" : person.grants.length ? "outside collaborator" : "not a member";
    const empty = view.narrowsSources ? "no source that passes the filters" : person.empty;
    person.summary = person.grants.map((grant) => grant.brief).join("; ") || empty;
  }
  const holder = (grant) => (grant.team ? "team " + grant.team : grant.people.map(loginOf).join(", "));
  for (const repository of view.repositories) {
    repository.risk = repository.grants[0]?.risk ?? 0;
    repository.uncertain = repository.partial && repository.risk < high;
    repository.aside = repository.partial ? "not all grants could be seen" : "";
    repository.summary = repository.grants.map((grant) => `${grant.title}: ${holder(grant)}`).join("; ") || "no grant of its own is shown";
  }
  for (const row of [...view.people, ...view.repositories]) {
    row.count = row.grants.length;
    row.open = (row.paths ? view.people : view.repositories).length === 1;
  }
}

// show makes the page agree with its URL, which alone holds the filters.
function show() {
  shownFor = location.hash;
  const given = new URLSearchParams(location.hash.slice(1));
  const chosen = {};
  const said = [];
  for (const [key, filter] of Object.entries(filters)) {
    const value = (given.get(key) ?? "").trim();
    chosen[key] = fold(value);
    if (fold(filter.control.value.trim()) !== chosen[key]) filter.control.value = key === "level" ? chosen[key] : value;
    if (value) said.push(`${filter.label} ${value}` + (filter.known.has(chosen[key]) ? "" : " (which this report does not have)"));
  }
  view = narrow(chosen);
  view.admins = adminsBy(view.everywhere);
  describeRows();

  document.body.classList.toggle("is-narrowed", said.length > 0);
  const own = byId("narrowed-by").dataset.own;
  byId("narrowed-by").textContent = said.length ? `Filters: ${said.join("; ")}${own ? ". The report itself has: " + own : ""}` : "";
  const totals = [3, 2, 1, 0].map((risk) => view.people.filter((person) => person.risk === risk).length);
  document.querySelectorAll(".totals b").forEach((total, i) => (total.textContent = [view.people.length, ...totals][i]));
  const sections = (all) => all.map((section) => sectionOf(section.title, view.findingsOf(section)));
  const access = (title, test) => sectionOf(title, view.grants.filter(test).map((grant) => findingOfGrant(grant)));
  const narrowed = () => [
    ...sections(data.changes),
    access("High-risk access", (grant) => grant.risk === high),
    ...sections(data.findings),
    access("Medium-risk and low-risk access", (grant) => grant.risk !== high),
  ];
  fill(byId("narrowed"), said.length ? narrowed().flat() : []);
  drawPicture(view);
  peopleTable.show(view.people);
  repositoryTable.show(view.repositories);
  byId("repositories-section").hidden = repositories.every((repository) => repository.former);
  byId("all-admins").textContent = namesAdminsOnce() ? "Admins of every repository: " + view.admins.join(", ") : "";
}

function choose() {
  const chosen = Object.entries(filters).map(([key, filter]) => [key, filter.control.value.trim()]);
  location.hash = new URLSearchParams(chosen.filter(([, value]) => value)).toString();
  if (location.hash !== shownFor) show();
}

for (const filter of Object.values(filters)) {
  filter.control.onchange = choose;
  // A name counts as soon as it is whole. Anything else waits for Enter.
  filter.control.oninput = () => filter.known.has(fold(filter.control.value)) || !filter.control.value ? choose() : null;
}
byId("clear").onclick = () => (location.hash = "");
onhashchange = () => location.hash === shownFor || show();
// After Back, a browser may put other values into the controls than the URL has.
onpageshow = (event) => event.persisted && show();
show();

// Paper has no buttons, so it gets every fold opened, and every row.
let folded = [];
onbeforeprint = () => {
  for (const table of [peopleTable, repositoryTable]) table.draw(true);
  folded = document.querySelectorAll("details:not([open])");
  for (const details of folded) details.open = true;
};
onafterprint = () => {
  for (const details of folded) details.open = false;
  for (const table of [peopleTable, repositoryTable]) table.draw(false);
};
