//! Latitude and longitude: turning them into metres, and noticing them where metres belong.

use anyhow::{Result, ensure};
use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::bounds;
use super::track::Place;

/// Within this many metres of its origin, the map stretches no distance by more than about 0.1%.
const FARTHEST: f64 = 500e3;

/// The azimuthal equidistant projection of WGS 84: x is east of an origin, and y is north.
pub struct Map {
    earth: Geodesic,
    origin: Place,
}

impl Map {
    /// Places are longitude, latitude and height.
    pub fn around(origin: Place) -> Result<Self> {
        check(origin)?;
        Ok(Self {
            earth: Geodesic::wgs84(),
            origin,
        })
    }

    pub fn project(&self, place: Place) -> Result<Place> {
        check(place)?;
        let ([lon, lat, height], [origin_lon, origin_lat, _]) = (place, self.origin);
        let (metres, azimuth, _, _): (f64, f64, f64, f64) =
            self.earth.inverse(origin_lat, origin_lon, lat, lon);
        ensure!(
            metres <= FARTHEST,
            "latitude {lat}, longitude {lon} is {:.0} km from the first place ({origin_lat}, {origin_lon}), and the limit is {} km; is one a row without a fix?",
            metres / 1e3,
            FARTHEST / 1e3
        );
        let (east, north) = azimuth.to_radians().sin_cos();
        // To 0.1 mm, so that stored runs do not hang on the last bit of a machine's sine.
        let rounded = |share: f64| (metres * share * 1e4).round() / 1e4 + 0.0;
        Ok([rounded(east), rounded(north), height])
    }
}

fn check([lon, lat, _]: Place) -> Result<()> {
    ensure!(
        lat.abs() <= 90.0 && (-180.0..=360.0).contains(&lon),
        "latitude {lat}, longitude {lon} is not a place in decimal degrees"
    );
    Ok(())
}

/// A warning if places that were read as metres make more sense as degrees.
pub fn suspicion<Places: Iterator<Item = Place>>(places: impl Fn() -> Places) -> Option<String> {
    let [x, y] = [0, 1].map(|axis| bounds(places().map(|place| place[axis])));
    let extent = (x.1 - x.0).max(y.1 - y.0);
    // Nobody places nodes more finely than to a centimetre, but degrees need such digits.
    let is_fine = |metres: &f64| ((metres * 100.0).round() - metres * 100.0).abs() > 1e-6;
    let is_tiny =
        extent < 1.0 || extent < 10.0 && places().any(|place| place[..2].iter().any(is_fine));
    let could_be = [x.0, x.1, y.0, y.1]
        .iter()
        .all(|number| number.abs() <= 180.0);
    (could_be && extent > 0.0 && is_tiny).then(|| {
        format!(
            "x and y are read as metres, and span only {extent:.3} m; if they are degrees, use a table with the columns lon and lat, or export metres"
        )
    })
}
