setInterval(async () => {
  try {
    const answer = await fetch(location.origin, { signal: AbortSignal.timeout?.(25000) });
    const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
    document.querySelector("main").replaceChildren(...fresh.querySelector("main").childNodes);
    document.title = fresh.title;
    document.documentElement.className = fresh.documentElement.className;
  } catch {
    document.querySelector(".stale")?.removeAttribute("hidden");
  }
}, 30000);
