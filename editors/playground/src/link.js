// The page's state as the fragment of its address, which is never sent to the server.
export function encode(state) {
  const bytes = new TextEncoder().encode(JSON.stringify(state));
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

// Null if the link is damaged.
export function decode(fragment) {
  try {
    const bytes = Uint8Array.from(atob(decodeURIComponent(fragment)), (c) => c.charCodeAt(0));
    const state = JSON.parse(new TextDecoder().decode(bytes));
    return typeof state.text === "string" ? state : null;
  } catch {
    return null;
  }
}
