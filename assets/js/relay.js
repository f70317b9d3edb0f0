// Between the server and a phone: a pocket page's question, or a day that version 0.1.0 kept on this device.

const OLD_STORE = "sopcc-day";

function oldDay(token) {
  try {
    return JSON.parse(localStorage.getItem(`${OLD_STORE}-${token ?? localStorage.getItem(OLD_STORE)}`));
  } catch {
    return null;
  }
}

export default function mountRelay({ data, setStateValue }) {
  // Streamlit can lose a message, so each is repeated until the page moves on.
  const insist = (message) => {
    clearInterval(window.sopccInsisting);
    const send = () => setStateValue("message", { ...message, sent: Date.now() });
    window.sopccInsisting = setInterval(send, 15000);
    send();
  };
  if (data.heard) clearInterval(window.sopccInsisting);
  if (data.open) location.replace(data.open);
  else if (data.reply) parent.postMessage({ sopcc: "answer", ...data.reply }, "*");
  else if (data.heard || window.sopccRelaying === data.stamp) return;
  else if (data.relay) {
    addEventListener("message", (event) => {
      if (event.source === parent && event.data?.sopcc === "question") insist({ question: event.data.question });
    });
    parent.postMessage({ sopcc: "ready" }, "*");
  } else insist({ old: oldDay(data.token) });
  window.sopccRelaying = data.stamp;
}
