import { byId } from "./elements.js";

const SMALLEST_SCALE = 0.15;
const LARGEST_SCALE = 2;
/** A new view is shrunk to the window's width only as far as its text stays easy to read. */
const LEGIBLE_SCALE = 0.75;

const viewport = byId("viewport");
let size = { width: 1, height: 1 };
let scale = 1;

export function showExtent(width, height) {
  size = { width, height };
  viewport.style.setProperty("--width", `${width}px`);
  viewport.style.setProperty("--height", `${height}px`);
  setScale(Math.min(1, Math.max(LEGIBLE_SCALE, viewport.clientWidth / width)));
  viewport.scrollTo(0, 0);
}

export function zoomToFit() {
  const height = viewport.clientHeight - byId("headings").offsetHeight;
  setScale(Math.min(1, viewport.clientWidth / size.width, height / size.height));
}

/** Keeps the point of the window at `x`, `y` still. */
export function zoomBy(factor, x = viewport.clientWidth / 2, y = viewport.clientHeight / 2) {
  const { scrollLeft, scrollTop } = viewport;
  const before = scale;
  setScale(scale * factor);
  viewport.scrollTo(((scrollLeft + x) * scale) / before - x, ((scrollTop + y) * scale) / before - y);
}

function setScale(wanted) {
  scale = Math.min(LARGEST_SCALE, Math.max(SMALLEST_SCALE, wanted));
  viewport.style.setProperty("--scale", scale);
}

/** Dragging the background pans, and the wheel with Ctrl zooms, which is also how a pinch arrives. */
export function startViewport(onBackgroundClick) {
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top } = viewport.getBoundingClientRect();
    zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 150), event.clientX - left, event.clientY - top);
  };
  viewport.addEventListener("wheel", onWheel, { passive: false });
  let dragged;
  viewport.addEventListener("pointerdown", (event) => {
    const isOnScrollbar = event.target === viewport && event.offsetX >= viewport.clientWidth;
    const isBelow = event.target === viewport && event.offsetY >= viewport.clientHeight;
    if (event.button !== 0 || isOnScrollbar || isBelow || event.target.closest("button")) return;
    dragged = 0;
    viewport.setPointerCapture(event.pointerId);
  });
  viewport.addEventListener("pointermove", ({ movementX, movementY, pointerId, pointerType }) => {
    if (!viewport.hasPointerCapture(pointerId) || pointerType === "touch") return;
    dragged += Math.abs(movementX) + Math.abs(movementY);
    viewport.scrollBy(-movementX, -movementY);
  });
  viewport.addEventListener("pointerup", ({ pointerId }) => {
    if (viewport.hasPointerCapture(pointerId) && dragged < 4) onBackgroundClick();
  });
}
