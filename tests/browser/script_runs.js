// Follows a page's conversation with Streamlit, so that a test can wait for its runs to end.
(function () {
  // Field numbers and a status, from Streamlit's BackMsg.proto, ClientState.proto and ForwardMsg.proto.
  const RERUN_SCRIPT = 11, IS_AUTO_RERUN = 6, NEW_SESSION = 4, SCRIPT_FINISHED = 6, EARLY_FOR_RERUN = 2;
  const runs = (window.runs = { asked: 0, state: "asked" });

  // The top level of a protocol buffer: each field's whole number, or else its bytes.
  function fieldsOf(bytes) {
    const fields = {};
    let at = 0;
    const number = () => {
      let value = 0, scale = 1;
      do { value += (bytes[at] & 127) * scale; scale *= 128; } while (bytes[at++] & 128);
      return value;
    };
    while (at < bytes.length) {
      const key = number(), value = (fields[key >> 3] = number());
      if ((key & 7) === 2) fields[key >> 3] = bytes.subarray(at, (at += value));
    }
    return fields;
  }

  function receive({ data }) {
    const fields = fieldsOf(new Uint8Array(data));
    if (NEW_SESSION in fields) runs.state = "running";
    if (SCRIPT_FINISHED in fields && runs.state === "running") {
      runs.state = fields[SCRIPT_FINISHED] === EARLY_FOR_RERUN ? "asked" : "ended";
    }
  }

  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    this.addEventListener("message", receive);
    const rerun = fieldsOf(message)[RERUN_SCRIPT];
    if (rerun) {
      const asked = runs.asked + 1;
      Object.assign(runs, { asked, state: "asked" });
      // A timer may ask for a fragment that has just gone, and then no answer ever comes.
      const giveUp = () => {
        if (runs.asked === asked && runs.state === "asked") runs.state = "ended";
      };
      if (fieldsOf(rerun)[IS_AUTO_RERUN]) setTimeout(giveUp, 10000);
    }
    return send.call(this, message);
  };

  // A widget sends its value, and a map gets its scene, only once the page has been painted.
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const hasItsMap = (frame) => !frame.checkVisibility() || frame.contentDocument?.querySelector('[aria-busy="false"]');
  // What is in an expander moves until it has slid open.
  const isSliding = () => [...document.querySelectorAll("details")].some((fold) => fold.getAnimations().length);
  // A grey block stands in for a map, table or chart until Streamlit has loaded the code for it.
  const isLoading = () => [...document.querySelectorAll('[data-testid="stSkeleton"]')].some((block) => block.checkVisibility());
  const isDrawn = () => document.querySelector('[data-test-script-state="notRunning"]') && !isSliding() && !isLoading()
    && [...document.querySelectorAll('iframe[title*="st_folium"]')].every(hasItsMap);
  runs.areOver = async () => {
    for (let calmFrames = 0; calmFrames < 3; ) {
      while (runs.state !== "ended") await new Promise((done) => setTimeout(done, 20)); // frames cost more
      await painted();
      calmFrames = runs.state === "ended" && isDrawn() ? calmFrames + 1 : 0;
    }
    return true;
  };
})();
