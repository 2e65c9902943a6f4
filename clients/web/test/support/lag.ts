// A slow network, on demand.
import type { Locator, Page, Request } from "@playwright/test";

/** Keeps chosen calls from the server, or their answers from the page, until `release`. */
async function hold(
  page: Page,
  path: string,
  what: "request" | "answer",
  chosen: (call: Request, first: Request) => boolean,
) {
  let release: () => void = () => undefined;
  let notify: () => void = () => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  const holding = new Promise<void>((resolve) => (notify = resolve));
  let first: Request | undefined;
  await page.route(`**/${path}`, async (route, call) => {
    try {
      if (!chosen(call, (first ??= call))) {
        await route.continue();
        return;
      }
      const response = what === "answer" ? await route.fetch() : undefined;
      notify();
      await released;
      await (response ? route.fulfill({ response }) : route.continue());
    } catch {
      // The page has given up on the call, or the test has ended.
    }
  });
  return { release, holding };
}

/**
 * The page hears no more from this poll until the result is called, and then hears an old answer
 * first. An action's own call of the method has another deadline than the poll's, and passes.
 */
export async function stall(page: Page, method: "Probe" | "ListSessions") {
  const deadlineOf = (call: Request) => call.headers()["grpc-timeout"];
  const polling = (call: Request, first: Request) => deadlineOf(call) === deadlineOf(first);
  const { release, holding } = await hold(page, method, "answer", polling);
  await holding;
  return release;
}

/** The next call of this path does not reach the server until the result is called. */
export async function detain(page: Page, path: string) {
  return (await hold(page, path, "request", (call, first) => call === first)).release;
}

/** Does something, and waits until the page has the answer to the call that it makes. */
export async function answered(page: Page, method: string, act: () => unknown) {
  await Promise.all([page.waitForResponse(`**/${method}`), act()]);
}

/**
 * The fastest user: clicks the button at the first moment at which the page allows it. `meanwhile`
 * runs while they wait, and lets the held calls go.
 */
export async function pounce(button: Locator, meanwhile: () => unknown) {
  const watch = await button.evaluateHandle((element: HTMLButtonElement) => ({
    clicked: new Promise<void>((resolve) => {
      const observer = new MutationObserver(attempt);
      function attempt() {
        const dialog = document.querySelector("dialog[open]");
        if (element.disabled || (dialog && !dialog.contains(element))) return;
        observer.disconnect();
        element.click();
        resolve();
      }
      observer.observe(document.body, { subtree: true, childList: true, attributes: true });
      attempt();
    }),
  }));
  await meanwhile();
  await watch.evaluate(({ clicked }) => clicked);
}
