// Hear of moments as they come due. A hidden tab's timers are slowed, but a reply arrives at once.

const GIVE_UP_MS = 60_000;
const RETRY_MS = 2000;

let asking = new AbortController();
let interrupted = false;

/** Drops a request that may be stale, or dead after sleep. */
export function askAgain() {
  interrupted = true;
  asking.abort();
}

/**
 * Returns once the link has ended.
 * @param {string} home
 * @param {(owed: string[]) => Promise<void>} onChange tried again if it fails
 * @param {(online: boolean) => void} onContact
 */
export async function listen(home, onChange, onContact) {
  let known = "";
  for (;;) {
    asking = new AbortController();
    const patience = setTimeout(() => asking.abort(), GIVE_UP_MS);
    if (interrupted) known = "";
    interrupted = false;
    try {
      const reply = await fetch(`${home}/news?known=${known}`, { signal: asking.signal });
      if (reply.status === 404) return;
      if (!reply.ok) throw new Error(reply.statusText);
      if (reply.status === 200) {
        const news = await reply.json();
        await onChange(news.owed);
        known = news.state;
      }
      onContact(true);
    } catch {
      if (interrupted) continue;
      known = "";
      onContact(false);
      await new Promise((resume) => setTimeout(resume, RETRY_MS * (1 + Math.random())));
    } finally {
      clearTimeout(patience);
    }
  }
}
