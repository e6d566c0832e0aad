//! Augur's parameters.

use std::time::Duration;

use manet_core::parameter::{Source, millis, seconds};

manet_core::parameters! {
    /// Augur's parameters.
    pub struct Config {
        /// The shortest time between a node's regular adverts. Among slow nodes it is up to 16 times as long. All nodes need the same.
        "AdvertInterval" advert_interval: Duration = seconds(1), [millis(10), seconds(3600)], Source::Ours;
        /// How often a next hop is asked for an overdue advert before it is given up.
        "AllowedAdvertLoss" allowed_advert_loss: u8 = 2, [1, 100], Source::Ours;
        /// How long the first flood waits for its answer. The wait doubles three times.
        "SearchTimeout" search_timeout: Duration = millis(500), [millis(1), seconds(60)], Source::Ours;
        /// How long a route's cost must stay high before its source searches for a better one.
        "ImprovementInterval" improvement_interval: Duration = seconds(1),
            [millis(10), seconds(3600)], Source::Ours;
        /// A destination is no longer advertised when it has had no packet for this long.
        "SessionTimeout" session_timeout: Duration = seconds(2), [millis(10), seconds(3600)], Source::Ours;
        /// The longest random wait before a short broadcast, or an answer to one.
        "BroadcastJitter" broadcast_jitter: Duration = millis(10), [millis(0), seconds(1)], Source::Ours;
        /// The most packets that wait for routes.
        "MaxQueueLen" max_queue_len: usize = 64, [1, 65536], Source::Ours;
        /// The longest that a packet waits for a route.
        "MaxQueueTime" max_queue_time: Duration = seconds(30), [millis(1), seconds(3600)], Source::Ours;
        /// Whether a link costs more when its signal is about to fade out.
        "PredictLinks" predict_links: bool = true, [], Source::Ours;
        /// Whether a neighbour of a route in use offers a better one unasked.
        "OfferRoutes" offer_routes: bool = true, [], Source::Ours;
        /// Whether a node that has heard a few copies of a search does not pass it on.
        "ThinFloods" thin_floods: bool = true, [], Source::Ours;
        /// Whether a source drops a share of its packets while queues on their route overflow. TCP and packets with precedence are spared.
        "Pushback" pushback: bool = true, [], Source::Ours;
        /// Whether a relay drops a packet that it has had already.
        "DropCopies" drop_copies: bool = true, [], Source::Ours;
    }
    include {
        /// What it shares with the tuned protocols.
        tuning: manet_core::Tuning = [("MaxBacklog", "200ms")],
    }
}
