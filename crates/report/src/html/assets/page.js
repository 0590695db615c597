// Shows the detail of whichever verdict is chosen in the overview.

const sourceView = new SourceView();
const stepper = new Stepper(sourceView);
const choices = [...document.querySelectorAll("[data-detail]")];

function choose(choice) {
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  choice.setAttribute("aria-current", "true");
  const detail = data.details[choice.dataset.detail];
  const { title, verdict, remarks, trace, sentences, place, runs, coverage } = detail;
  const heading = element("h2", verdict, element("b", "", verdict), " ", element("code", "", title));
  heading.append(element("small", "", remarks.join(" · ")));
  const prose = sentences.map((sentence) => element("p", "", sentence));
  if (trace) {
    // A long trace is cut to one line until it is opened.
    const line = ["Trace: ", element("code", "", trace)];
    const isLong = trace.length > 100;
    prose.unshift(isLong ? element("details", "", element("summary", "", ...line)) : element("p", "", ...line));
  }
  byId("explanation").replaceChildren(heading, ...prose);
  byId("viewer").hidden = false;
  byId("viewer").classList.toggle("without-run", runs.length === 0);
  byId("coverage").replaceChildren(
    ...coverage.flatMap(([heading, gaps]) => [element("h3", "", heading), ...gaps.map(listGap)]),
  );

  const tabs = runs.map((run) => {
    const tab = element("button", "", run.label);
    tab.addEventListener("click", () => {
      tabs.forEach((other) => other.setAttribute("aria-pressed", other === tab));
      stepper.show(run);
    });
    return tab;
  });
  byId("runs").replaceChildren(...(runs.length > 1 ? tabs : []));
  if (runs.length > 0) {
    tabs[0].click();
  } else {
    stepper.show(null);
    sourceView.show(place ? [{ place, strong: true }] : [], place);
  }
}

function listGap({ text, place }) {
  if (!place) return element("p", "", text);
  const link = element("button", "", text);
  link.addEventListener("click", () => sourceView.show([{ place, strong: true }], place));
  return element("p", "", link);
}

byId("overview").addEventListener("click", (event) => {
  const choice = event.target.closest("[data-detail]");
  if (!choice) return;
  choose(choice);
  byId("explanation").scrollIntoView({ block: "nearest" });
});

// The page opens on what most needs attention.
const opening = ["fail", "error", "unknown", "pass"]
  .map((verdict) => choices.find((choice) => choice.classList.contains(verdict)))
  .find(Boolean);
if (opening) choose(opening);
