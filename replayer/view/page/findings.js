// What `validate` and `diff` found, and what they could not judge.
import {$, counted, fill, fold, make, paragraph, span} from "./dom.js";
import {go, imageChanges, link, place} from "./place.js";
import {getJson} from "./server.js";

const TEXEL_CLASSES = ["exact", "bounded", "loose", "undefined", "unknown"];
const runs = new Map(); // by command: its summary from the status, with its report
let findings = [];

export const findingKindAt = (call) => findings.find((finding) => finding.call === call)?.kind;

// A wrong texel is named as the finding's message names it, such as `texture 3 "sky"`.
function changesFor({call, texel}) {
  if (!texel) return {call};
  const [, kind, name] = /\b(texture|renderbuffer) (\d+)/.exec(texel.object) ?? [];
  const aspect = ["depth", "stencil"].includes(texel.component) ? texel.component : null;
  const image = kind ? {[kind]: name, level: texel.level, layer: texel.layer, aspect}
                     : {attachment: aspect};
  return {...imageChanges({...image, sample: texel.sample}), call, at: `${texel.x},${texel.y}`};
}

function card(entry, heading, ...content) {
  const element = make("article", {}, make("h3", {}, heading),
    link(changesFor(entry), `frame ${entry.frame}, call ${entry.call} ${entry.function ?? ""}`),
    entry.count > 1 && span("faint", `, seen ${counted(entry.count, "time")}`), ...content);
  element.dataset.call = entry.call;
  return element;
}

const findingCard = (finding) => card(finding,
  span(finding.kind, `${finding.kind} ${finding.rule}`),
  paragraph("", finding.message),
  finding.advice && paragraph("faint", finding.advice),
  finding.stack && fold("Call stack", () => make("pre", {}, finding.stack)));

const gapCard = (gap) => card(gap, span("faint", "not judged"), paragraph("", gap.reason));

function texelBar(texels) {
  const names = TEXEL_CLASSES.filter((name) => texels[name]);
  const total = names.reduce((sum, name) => sum + texels[name], 0);
  const pieces = names.map((name) => make("span", {className: name, title: name}));
  pieces.forEach((piece, i) => { piece.style.flex = texels[names[i]] / total; });
  const counts = names.map((name) => `${texels[name].toLocaleString("en")} ${name}`);
  return total ? [make("div", {className: "texels"}, pieces),
                  paragraph("faint", `Texels: ${counts.join(", ")}.`)] : [];
}

function section([command, {report, running, failure, title, percent}]) {
  const stopped = failure ?? report?.runs[0].failure;
  const clean = !running && !stopped && !report?.findings.length;
  return [
    make("h2", {}, title, running && span("faint", ` is running, ${percent ?? 0}%`)),
    stopped && paragraph("error", `${command} did not finish: ${stopped}`),
    clean && paragraph(report?.unsupported.length ? "" : "clean", "Nothing was found."),
    ...report ? [...texelBar(report.texels), ...report.findings.map(findingCard),
                 ...report.unsupported.map(gapCard)] : [],
  ];
}

export function markFindings() {
  for (const article of document.querySelectorAll("#findings article"))
    article.ariaCurrent = +article.dataset.call === place.call;
}

// Resolves to whether there are new findings.
export async function updateFindings(status) {
  let grown = false;
  for (const command of ["validate", "diff"].filter((name) => status[name])) {
    const before = runs.get(command), changed = before?.edition !== status[command].edition;
    runs.set(command, {
      ...status[command],
      title: command === "diff" ? `The driver: diff on ${status.driver}` : "The program: validate",
      percent: status.jobs.find((job) => job.kind === command)?.percent,
      report: changed ? await getJson(command) : before.report,
    });
    grown ||= changed;
  }
  const running = [...runs.values()].filter((run) => run.running);
  if (grown) {
    findings = [...runs.values()].flatMap((run) => run.report?.findings ?? [])
      .sort((a, b) => a.call - b.call);
    fill($("#findings"), ...[...runs].map(section));
    $("#finding-count").textContent = `${findings.length}${running.length ? "…" : ""}`;
    markFindings();
  }
  document.querySelectorAll("#findings h2 span").forEach((note, i) => {
    note.textContent = ` is running, ${running[i].percent ?? 0}%`;
  });
  return grown;
}

export function goToNextFinding() {
  const next = findings.find((finding) => finding.call > place.call) ?? findings[0];
  if (next) go({...changesFor(next), list: "findings"});
  $("#findings [aria-current=true]")?.scrollIntoView({block: "nearest"});
}
