//! The rules on the activities that create an instance.

use super::graph::Graph;
use super::outline::{Outline, Position, start};
use crate::process::{Activity, ActivityKind, Error, Inbound, Initiate, Process, Result};

/// The messages by which an activity creates the instance.
fn creating_messages(activity: &Activity) -> Vec<&Inbound> {
    match &activity.kind {
        ActivityKind::Receive { message, create_instance: true } => vec![message],
        ActivityKind::Pick { messages, create_instance: true, .. } => {
            messages.iter().map(|on| &on.message).collect()
        }
        _ => vec![],
    }
}

pub fn check(process: &Process, outline: &Outline, order: &Graph) -> Result<()> {
    let activity = |index: usize| outline.entries[index].activity;
    let all = 0..outline.entries.len();
    let starts: Vec<usize> =
        all.clone().filter(|&index| !creating_messages(activity(index)).is_empty()).collect();
    if starts.is_empty() {
        return Err(Error::rule(
            15,
            process.span,
            "the process needs a <receive> or <pick> with createInstance=\"yes\"",
        ));
    }
    let is_handler =
        |index: usize| !matches!(outline.entries[index].position, Position::Plain | Position::Loop);
    let handlers = all.clone().filter(|&index| is_handler(index));
    let later = order.after(starts.iter().copied().chain(handlers).map(start));
    for index in all {
        let runs_later = is_handler(index) || later[start(index)];
        let passive = matches!(
            activity(index).kind,
            ActivityKind::Scope(_)
                | ActivityKind::Flow { .. }
                | ActivityKind::Sequence(_)
                | ActivityKind::Empty
        );
        let problem = match starts.binary_search(&index).is_ok() {
            true if runs_later => "creates the instance, but runs only once there is one",
            false if !runs_later && !passive => "does not wait for an activity that creates the instance",
            _ => continue,
        };
        return Err(Error::rule(
            56,
            activity(index).span,
            format!("this <{}> {problem}", activity(index).keyword()),
        ));
    }
    match starts.len() {
        1 => Ok(()),
        _ => check_rendezvous(
            &starts.iter().flat_map(|&index| creating_messages(activity(index))).collect::<Vec<_>>(),
        ),
    }
}

/// Whichever start message comes first, the others must be able to find its instance.
fn check_rendezvous(messages: &[&Inbound]) -> Result<()> {
    let correlated: Vec<_> = messages.iter().filter(|message| !message.correlations.is_empty()).collect();
    let [first, _, ..] = correlated[..] else { return Ok(()) };
    let common: Vec<_> = (first.correlations.iter().map(|correlation| correlation.set))
        .filter(|&set| {
            correlated.iter().all(|message| message.correlations.iter().any(|each| each.set == set))
        })
        .collect();
    if common.is_empty() {
        return Err(Error::rule(
            57,
            first.span,
            "the activities that create the instance share no correlation set",
        ));
    }
    let mut uses = correlated.iter().flat_map(|message| &message.correlations);
    match uses.find(|each| common.contains(&each.set) && each.initiate != Initiate::Join) {
        Some(each) => {
            Err(Error::rule(57, each.span, "a set that all start activities share needs initiate=\"join\""))
        }
        None => Ok(()),
    }
}
