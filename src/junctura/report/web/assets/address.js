// The selection lives in the address, so that a link or the back button brings it back.

const address = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** Change some parts of the address; `undefined` removes one. */
function choose(changes) {
  const parts = Object.entries({ ...address(), ...changes }).filter(([, value]) => value);
  history.pushState(null, "", `#${new URLSearchParams(parts)}`);
  dispatchEvent(new PopStateEvent("popstate"));
}

// A plain link to a heading would replace the selection.
for (const link of document.querySelectorAll("nav a, a.watch")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const section = document.querySelector(link.hash);
    section.tabIndex = -1;
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  });
}
