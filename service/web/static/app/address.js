// Going from one view to another.

/** Shows the view that the address names. */
export function showAddress() {
  dispatchEvent(new HashChangeEvent("hashchange"));
}

/** At once. Setting `location.hash` would leave the old view in place for a moment, to take what is typed. */
export function goTo(address) {
  history.pushState(null, "", address);
  showAddress();
}
