//! One node's router, behind the calls that the shim makes.

use manet_core::{Actions, Input, Interface, Lost, Machine, Origin, Time};

use crate::ffi::{Content, Effect, Link, RouteRow, Setting, Step, Summary};
use crate::guard::guard;
use crate::{catalogue, logger};

type Outcome = Result<Step, String>;

pub struct Node {
    machine: Box<dyn Machine>,
    actions: Actions,
}

pub fn new_node(protocol: &str, settings: &[Setting], seed: u64) -> Result<Box<Node>, String> {
    guard(|| {
        let machine = catalogue::build(protocol, settings, seed)?;
        Ok(Box::new(Node {
            machine,
            actions: Actions::default(),
        }))
    })
}

impl Node {
    pub fn interface_up(
        &mut self,
        now: u64,
        id: u32,
        address: u32,
        mtu: u16,
        link_feedback: bool,
    ) -> Outcome {
        self.step(
            now,
            Input::InterfaceUp(Interface {
                id,
                address: address.into(),
                mtu,
                link_feedback,
            }),
        )
    }

    pub fn interface_down(&mut self, now: u64, id: u32) -> Outcome {
        self.step(now, Input::InterfaceDown(id))
    }

    pub fn originate(&mut self, now: u64, packet: &Summary<'_>, bound_to: u32) -> Outcome {
        self.step(
            now,
            Input::Data(packet.data(Origin::Local {
                bound_to: (bound_to != 0).then_some(bound_to),
            })),
        )
    }

    pub fn receive(&mut self, now: u64, link: &Link, packet: &Summary<'_>) -> Outcome {
        let input = match packet.content {
            Content::Data => Input::Data(packet.data(link.origin())),
            Content::UdpControl | Content::HeaderControl => Input::Control(packet.control(link)),
            Content::Arrived => Input::Arrived(packet.observed(link)),
            Content::Overheard => Input::Overheard(packet.observed(link)),
            other => return Err(format!("a received packet cannot be {other:?}")),
        };
        self.step(now, input)
    }

    pub fn link_failed(&mut self, now: u64, link: &Link, lost: &Summary<'_>) -> Outcome {
        let lost = match lost.content {
            Content::Data => Lost::Data(lost.data(Origin::Returned)),
            Content::UdpControl | Content::HeaderControl => Lost::Control(lost.control(link)),
            _ => Lost::Other,
        };
        self.step(
            now,
            Input::LinkFailed {
                neighbour: link.far_end(),
                lost,
            },
        )
    }

    pub fn link_recovered(&mut self, now: u64, link: &Link) -> Outcome {
        self.step(now, Input::LinkRecovered(link.far_end()))
    }

    pub fn watches_queues(&self) -> bool {
        self.machine.watches_queues()
    }

    pub fn queued(&mut self, interface: u32, frames: usize) {
        self.machine.note_queue(interface, frames);
    }

    pub fn battery(&mut self, now: u64, share_left: f64) -> Outcome {
        self.step(now, Input::Battery(share_left))
    }

    pub fn deadline(&mut self, now: u64) -> Outcome {
        self.step(now, Input::Deadline)
    }

    pub fn command(&mut self, now: u64, name: &str, argument: &str) -> Outcome {
        guard(|| {
            let answer =
                self.machine
                    .command(Time::from_nanos(now), name, argument, &mut self.actions);
            Ok(self.outcome(answer.map_err(|error| format!("{name}: {error}"))?))
        })
    }

    pub fn routes(&self, now: u64) -> Result<Vec<RouteRow>, String> {
        guard(|| {
            let rows = self
                .machine
                .routes(Time::from_nanos(now))
                .into_iter()
                .map(|route| RouteRow {
                    destination: route.destination.into(),
                    next_hop: route.next_hop.address.into(),
                    interface: route.next_hop.interface,
                    cost: route.cost,
                    kind: route.kind.to_owned(),
                });
            Ok(rows.collect())
        })
    }

    pub fn snapshot(&self, now: u64) -> Result<String, String> {
        guard(|| Ok(self.machine.snapshot(Time::from_nanos(now)).to_string()))
    }

    fn step(&mut self, now: u64, input: Input<'_>) -> Outcome {
        guard(|| {
            log::debug!("input {input:?}");
            self.machine
                .step(Time::from_nanos(now), input, &mut self.actions);
            Ok(self.outcome(String::new()))
        })
    }

    fn outcome(&mut self, answer: String) -> Step {
        let actions = self
            .actions
            .drain()
            .inspect(|action| log::debug!("action {action:?}"));
        let effects = actions.map(Effect::from).collect();
        // A deadline beyond ns-3's clock never comes.
        let deadline = self
            .machine
            .deadline()
            .and_then(|at| i64::try_from(at.as_nanos()).ok())
            .unwrap_or(-1);
        Step {
            effects,
            log: logger::take_lines(),
            deadline,
            answer,
        }
    }
}
