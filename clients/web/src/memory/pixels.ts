export const COLUMNS = 8;
export const ROWS = 15;
/** From one pixel of a drawing to the next. */
export const INTERVAL_TICKS = 4;

/** A pixel's number, which is its neuron's. y runs upward. */
export const pixelAt = (x: number, y: number) => ROWS * x + y;

/** Pixels in pen order, from their places as "x,y x,y". */
const path = (places: string) =>
  places.split(" ").map((place) => {
    const [x = 0, y = 0] = place.split(",").map(Number);
    return pixelAt(x, y);
  });

// The two of configs/thesis/drawing.yaml.
export const FACE = path(
  "3,13 2,13 1,12 0,11 0,10 0,9 0,8 0,7 0,6 0,5 1,4 2,3 3,3 4,3 5,3 6,4 7,5 7,6 7,7 7,8 7,9 " +
    "7,10 7,11 6,12 5,13 4,13 2,10 5,10 2,7 3,6 4,6 5,7",
);
export const HOUSE = path(
  "0,1 0,2 0,3 0,4 0,5 0,6 0,7 0,8 1,9 2,10 3,11 4,11 5,10 6,9 7,8 7,7 7,6 7,5 7,4 7,3 7,2 7,1 " +
    "6,1 5,1 4,1 3,1 2,1 1,1",
);
