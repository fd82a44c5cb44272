// What the mouse, a pen or a finger does on the map.

// A stroke keeps points this many pixels apart, which smooths a hand's tremor, and at most so many.
const STEP = 6;
const MOST_POINTS = 5000;
// A press that moves less than this many pixels is a click.
const CLICK = 3;
// The wheel's units for a zoom by the factor e.
const WHEEL = 600;

export function listen(board, link) {
  const { svg } = board;
  const pointOf = (event) =>
    board.toPoint([event.clientX - board.box.x, event.clientY - board.box.y]);
  const pixels = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) * board.scale;
  // While a button is down: what to do with each new point, and whether it is the last.
  let follow = null;

  function moving({ id, at }, first, gesture) {
    let moved = false;
    link.send({ kind: "drag", handle: id, gesture });
    return (point, done) => {
      moved ||= pixels(point, first) > CLICK;
      const place = at.map((v, k) => v + point[k] - first[k]);
      if (moved) link.send({ kind: "drag", handle: id, points: [place], done, gesture });
    };
  }

  function tracing(first, gesture) {
    const points = [first];
    return (point, done) => {
      if (board.picture.tool === "point") points[1] = point;
      else if (pixels(point, points.at(-1)) > STEP && points.length < MOST_POINTS)
        points.push(point);
      link.send({ kind: "drag", points: [...points], done, gesture });
    };
  }

  function panning(first) {
    return (point, done) => {
      board.pan(first, point);
      link.look(done);
    };
  }

  svg.addEventListener("pointerdown", (event) => {
    if (!board.picture) return;
    const [point, gesture] = [pointOf(event), link.newGesture()];
    const [handle, pans] = [board.handleAt(point), event.button > 0 || event.shiftKey];
    if (handle && !pans) follow = moving(handle, point, gesture);
    else follow = pans || board.picture.tool === "pan" ? panning(point) : tracing(point, gesture);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (follow) follow(pointOf(event), false);
    else if (board.picture) {
      const usual = board.picture.tool === "pan" ? "default" : "crosshair";
      svg.style.cursor = board.handleAt(pointOf(event)) ? "grab" : usual;
    }
  });
  for (const kind of ["pointerup", "pointercancel"]) {
    svg.addEventListener(kind, (event) => {
      follow?.(pointOf(event), true);
      follow = null;
    });
  }
  svg.addEventListener("dblclick", (event) => {
    const point = pointOf(event);
    link.send({ kind: "double", points: [point], handle: board.handleAt(point)?.id });
  });
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    board.zoom(Math.exp(-event.deltaY / WHEEL), pointOf(event));
    link.look();
  });
  svg.addEventListener("contextmenu", (event) => event.preventDefault());
}
