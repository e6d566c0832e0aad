//! The profile that one node distributes to all (6.3). It is called a plan here, since `Profile`
//! is an attribute. Every node keeps and passes on the latest, and those under `Central` obey it.

use std::time::Duration;

use manet_core::wire::is_node_address;
use manet_core::{Actions, Address, Outgoing, Time};

use crate::wire::{MAX_EXCEPTIONS, Message, Plan, PlanId, Setting};
use crate::{Amahr, MAX_SCOPE, Mode, Policy};

/// A plan is passed on after between half of this and all of it.
const PLAN_DELAY: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct HeldPlan {
    pub plan: Plan,
    pub id: PlanId,
}

/// Versions wrap (RFC 1982). Of two that have no order, the checksum picks the same everywhere.
fn replaces(new: PlanId, old: PlanId) -> bool {
    match new.version.wrapping_sub(old.version) {
        0 | 0x8000 => new.digest > old.digest,
        ahead => ahead < 0x8000,
    }
}

/// "MODE" or "MODE/SCOPE".
fn parse_setting(text: &str) -> Result<Setting, String> {
    let (mode, scope) = (text.split_once('/')).map_or((text, None), |(a, b)| (a, Some(b)));
    let parse_scope = |text: &str| {
        (text.parse().ok())
            .filter(|scope| (1..=MAX_SCOPE).contains(scope))
            .ok_or_else(|| format!("a scope must be from 1 to {MAX_SCOPE}, not \"{text}\""))
    };
    Ok(Setting {
        mode: (mode.parse().ok().and_then(Mode::from_number))
            .ok_or_else(|| format!("a mode must be 1, 2 or 3, not \"{mode}\""))?,
        scope: scope.map(parse_scope).transpose()?,
    })
}

/// A setting for all, then "ADDRESS=SETTING" for each exception.
fn parse(text: &str, version: u16) -> Result<Plan, String> {
    let mut words = text.split_whitespace();
    let default = parse_setting(words.next().unwrap_or_default())?;
    let mut exceptions = Vec::new();
    for word in words {
        let (node, setting) = (word.split_once('='))
            .and_then(|(node, setting)| Some((node.parse::<Address>().ok()?, setting)))
            .filter(|&(node, _)| is_node_address(node))
            .ok_or_else(|| {
                format!("\"{word}\" is not a node's ADDRESS=MODE or ADDRESS=MODE/SCOPE")
            })?;
        if exceptions.iter().any(|&(named, _)| named == node) {
            return Err(format!("the plan names {node} twice"));
        }
        if exceptions.len() == MAX_EXCEPTIONS {
            return Err(format!("a plan names at most {MAX_EXCEPTIONS} nodes"));
        }
        exceptions.push((node, parse_setting(setting)?));
    }
    Ok(Plan {
        version,
        default,
        exceptions,
    })
}

impl Amahr {
    /// Issues a plan from this node, and returns its version.
    pub(crate) fn distribute(
        &mut self,
        now: Time,
        text: &str,
        out: &mut Actions,
    ) -> Result<u16, String> {
        let version = (self.plan.as_ref()).map_or(1, |held| held.id.version.wrapping_add(1));
        self.receive_plan(now, parse(text, version)?, out);
        Ok(version)
    }

    pub(crate) fn receive_plan(&mut self, now: Time, plan: Plan, out: &mut Actions) {
        let id = plan.id();
        if self.plan.as_ref().is_none_or(|held| replaces(id, held.id)) {
            self.plan = Some(HeldPlan { plan, id });
            self.pass_plan_on(now);
            self.obey_plan(now, out);
        }
    }

    /// A neighbour whose HELLO shows that it has missed our plan gets it again.
    pub(crate) fn compare_plans(&mut self, now: Time, theirs: Option<PlanId>) {
        if (self.plan.as_ref()).is_some_and(|held| theirs.is_none_or(|id| replaces(held.id, id))) {
            self.pass_plan_on(now);
        }
    }

    fn pass_plan_on(&mut self, now: Time) {
        if self.next_plan_broadcast.is_none() {
            self.next_plan_broadcast = Some(now + (PLAN_DELAY - self.rng.jitter(PLAN_DELAY / 2)));
        }
    }

    pub(crate) fn broadcast_plan_if_due(&mut self, now: Time, out: &mut Actions) {
        if self
            .next_plan_broadcast
            .take_if(|due| *due <= now)
            .is_some()
            && let Some(held) = &self.plan
        {
            let message = Message::Plan(held.plan.clone());
            for interface in self.aodv.interfaces().iter() {
                out.send(Outgoing::broadcast(interface.id, &message));
            }
        }
    }

    /// A node that lacks the mode that it is given uses MODE 1.
    pub(crate) fn obey_plan(&mut self, now: Time, out: &mut Actions) {
        let Some(HeldPlan { plan, .. }) = &self.plan else {
            return;
        };
        if self.config.policy == Policy::Central {
            let own = (plan.exceptions.iter()).find(|each| self.aodv.interfaces().owns(each.0));
            let Setting { mode, scope } = own.map_or(plan.default, |each| each.1);
            self.wrp.set_scope(now, scope.unwrap_or(self.config.scope));
            let is_supported = self.wrp.modes().supports(mode);
            self.switch(now, if is_supported { mode } else { Mode::Reactive }, out);
        }
    }
}
