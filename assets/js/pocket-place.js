// Where the user is, and which way a stop lies.

const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const STALE = 10000;

// Metres in a degree east and north, on the WGS 84 ellipsoid.
function degreeAt(lat) {
  const angle = (lat * Math.PI) / 180;
  return [111412.84 * Math.cos(angle) - 93.5 * Math.cos(3 * angle), 111132.92 - 559.82 * Math.cos(2 * angle)];
}

// On the map's own grid, measured from a stop near by.
export function onGrid(fix, stop) {
  const [east, north] = degreeAt((fix.lat + stop.place[1]) / 2);
  const lon = ((fix.lon - stop.place[0] + 540) % 360) - 180;
  return [stop.xy[0] + lon * east, stop.xy[1] + (fix.lat - stop.place[1]) * north];
}

export function heading(from, to) {
  const [east, north] = [to[0] - from[0], to[1] - from[1]];
  const degrees = ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360;
  const words = `${Math.round(degrees) % 360}° ${COMPASS[Math.round(degrees / 45) % 8]}`;
  return { metres: Math.hypot(east, north), degrees, words };
}

export function lengthText({ lengths: [[unit, size], [longUnit, longSize]] }, metres) {
  return metres / size < 2000
    ? `${Math.round(metres / size)} ${unit}`
    : `${(metres / longSize).toFixed(1)} ${longUnit}`;
}

export function mapsLink({ place: [lon, lat] }, isDriven) {
  const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  return isApple ? `maps://?daddr=${lat},${lon}&dirflg=${isDriven ? "d" : "w"}` : `geo:${lat},${lon}?q=${lat},${lon}`;
}

export class Gps {
  constructor(onEarth, changed) {
    Object.assign(this, { fix: null, course: null, trouble: "Waiting for GPS." });
    const fail = (trouble) => Object.assign(this, { trouble });
    if (!onEarth) fail("No GPS: where on Earth these points lie is not known.");
    else if (!isSecureContext)
      fail("No GPS: browsers give it only to https pages and, on some phones, to a saved file.");
    else if (!navigator.geolocation) fail("No GPS: this browser has none.");
    else {
      const found = ({ coords: { latitude: lat, longitude: lon, accuracy, heading: course, speed } }) => {
        Object.assign(this, { fix: { lat, lon, accuracy }, course: speed > 0.3 ? course : null });
        changed();
      };
      const lost = (error) => {
        const isRefused = error.code === error.PERMISSION_DENIED;
        this.fix = null;
        fail(
          isRefused ? "No GPS: this page is not allowed your location. See the browser's settings." : "No GPS signal.",
        );
        changed();
      };
      navigator.geolocation.watchPosition(found, lost, { enableHighAccuracy: true });
      // A phone in a pocket is told nothing, so what it knew before is no longer where it is.
      let hiddenAt = Date.now();
      document.addEventListener("visibilitychange", () => {
        if (document.hidden) hiddenAt = Date.now();
        else if (Date.now() - hiddenAt > STALE) {
          Object.assign(this, { fix: null, trouble: "Waiting for GPS." });
          navigator.geolocation.getCurrentPosition(found, lost, { enableHighAccuracy: true });
        }
      });
    }
  }
}
