//! A node's way to its router, and how router information spreads (4.4).

use std::time::Duration;

use manet_core::{Neighbour, Time};
use serde::Serialize;

use crate::wire::{Advertisement, RouterInfo};

#[derive(Clone, Copy, Debug, Serialize)]
struct Known {
    /// With our own distance.
    #[serde(rename = "word")]
    info: RouterInfo,
    /// The next hop, while there is one.
    via: Option<Neighbour>,
    /// When the stamp last rose.
    fresh: Time,
}

#[derive(Debug, Serialize)]
pub struct Uplink {
    known: Option<Known>,
    #[serde(skip)]
    pub timeout: Duration,
}

impl Uplink {
    pub fn new(timeout: Duration) -> Self {
        Self {
            known: None,
            timeout,
        }
    }

    /// The router information as this node would give it, and the next hop towards it.
    pub fn way(&self) -> Option<(RouterInfo, Neighbour)> {
        self.known.and_then(|known| Some((known.info, known.via?)))
    }

    /// Takes in what a neighbour says. A node without a router joins only if `may_join`: on a reply,
    /// or on hearing the router itself. Anything else merely keeps or mends a way that it has.
    pub fn hear(
        &mut self,
        now: Time,
        sender: Neighbour,
        advertisement: Advertisement,
        may_join: bool,
    ) {
        let Advertisement::Served(mut info) = advertisement else {
            return self.lose(sender);
        };
        if info.hops >= info.reach {
            return self.lose(sender);
        }
        info.hops += 1;
        let offered = Known {
            info,
            via: Some(sender),
            fresh: now,
        };
        let Some(known) = self.known else {
            self.known = may_join.then_some(offered);
            return;
        };
        let is_via = known.via == Some(sender);
        if known.info.router != info.router {
            let is_nearer = info.hops == 1 && known.info.hops > 1;
            if is_via || is_nearer || (may_join && known.via.is_none()) {
                self.known = Some(offered);
            }
            return;
        }
        // Only a newer stamp, or the same one from nearer by, cannot have come through us.
        let lead = info.stamp.wrapping_sub(known.info.stamp) as i16;
        let is_shorter = info.hops < known.info.hops;
        if lead > 0 && (is_via || is_shorter || known.via.is_none()) {
            self.known = Some(offered);
        } else if lead == 0 && is_shorter {
            self.known = Some(Known {
                fresh: known.fresh,
                ..offered
            });
        }
    }

    /// The link to a neighbour is gone, or that neighbour's own way.
    pub fn lose(&mut self, neighbour: Neighbour) {
        if let Some(known) = &mut self.known {
            known.via.take_if(|via| *via == neighbour);
        }
    }

    /// Gives up a router that has fallen silent (6). Its last stamp is remembered for as long
    /// again, so that an echo does not bring it back.
    pub fn expire(&mut self, now: Time) {
        self.known
            .take_if(|known| known.fresh + self.timeout * 2 <= now);
        if let Some(known) = &mut self.known
            && known.fresh + self.timeout <= now
        {
            known.via = None;
        }
    }

    pub fn clear(&mut self) {
        self.known = None;
    }
}
