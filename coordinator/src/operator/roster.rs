//! Who may work: joining, names, invitations and blocking.

use packhunt_audit::ledger::{hash, new_secret};
use packhunt_model::text::{label, quoted};

use crate::clock::now;
use crate::coordinator::Coordinator;
use crate::error::{Error, Result};
use crate::rows::{Row, Trust, Volunteer};
use crate::store::Transaction;

const MAX_NAME_CHARACTERS: usize = 40;
/// Each stays reserved, so a key cannot take them by the thousand.
const MAX_FORMER_NAMES: usize = 10;

/// The hexadecimal digits of a key.
const KEY_DIGITS: usize = 64;
/// The digits of a key's hash that are its id. Sixty bits fit every store's integers.
const ID_DIGITS: usize = 15;
/// The digits of a key's hash that name a volunteer who gives no name.
const DEFAULT_NAME_DIGITS: usize = 8;
const INVITATION_DIGITS: usize = 24;

/// What the coordinator keeps of a volunteer's key, which is never the key itself.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Identity {
    /// The first bits of the hash, by which a store finds the volunteer.
    pub id: u64,
    hash: String,
}

impl Identity {
    pub fn of(key: &str) -> Self {
        let hash = hash(key);
        let id = u64::from_str_radix(&hash[..ID_DIGITS], 16).unwrap_or_default();
        Self { id, hash }
    }

    /// The volunteer, who must have joined and not be blocked.
    pub fn in_good_standing(&self, transaction: &mut dyn Transaction) -> Result<Volunteer> {
        let Some(volunteer) = self.find(transaction)? else {
            return Err(Error::Unknown("this key has not joined"));
        };

        if let Trust::Blocked(reason) = &volunteer.trust {
            return Err(Error::Denied(format!(
                "this key is blocked: {reason}; ask the operator"
            )));
        }
        Ok(volunteer)
    }

    /// The volunteer with this key, if it has joined. It is an error if another key has the same id.
    fn find(&self, transaction: &mut dyn Transaction) -> Result<Option<Volunteer>> {
        match transaction.volunteer(self.id)? {
            Some(other) if other.key_hash != self.hash => Err(Error::Denied(
                "this key cannot be used; make another".into(),
            )),
            found => Ok(found),
        }
    }

    fn new_volunteer(&self, name: &str) -> Volunteer {
        Volunteer {
            id: self.id,
            key_hash: self.hash.clone(),
            name: name.to_owned(),
            joined: now(),
            ..Volunteer::default()
        }
    }
}

/// Uses up an invitation.
fn redeem(transaction: &mut dyn Transaction, invitation: &str) -> Result<()> {
    let code_hash = hash(invitation.trim());
    if !transaction.invited(&code_hash)? {
        return Err(Error::Denied(
            "the invitation is not known, or has been used".into(),
        ));
    }
    transaction.put(Row::Invitation(code_hash, false))
}

/// Gives a volunteer a name that is new, or was theirs before.
fn change_name(volunteer: &mut Volunteer, name: &str) -> Result<()> {
    let previous = std::mem::replace(&mut volunteer.name, name.to_owned());
    volunteer.former_names.push(previous);
    volunteer.former_names.retain(|former| former != name);

    if volunteer.former_names.len() > MAX_FORMER_NAMES {
        return Err(Error::Denied(format!(
            "a key may have {MAX_FORMER_NAMES} names besides its first; go back to one of them"
        )));
    }
    Ok(())
}

/// What became of a key that asked to join.
enum Registration {
    /// It had joined before, and is credited under this name.
    Known(String),
    New,
}

impl Coordinator {
    /// Registers a key, or recognises one that has joined before. Returns its name.
    ///
    /// A new key needs an invitation, or else the consent of `admit_uninvited`.
    pub(crate) fn join(
        &self,
        key: &str,
        name: &str,
        invitation: &str,
        admit_uninvited: impl Fn() -> Result<()>,
    ) -> Result<String> {
        self.register(key, name, |transaction| {
            if !invitation.is_empty() {
                return redeem(transaction, invitation);
            }
            if self.rules.invite_only {
                return Err(Error::Denied(
                    "joining needs a code from the operator; give it with --invitation".into(),
                ));
            }
            admit_uninvited()
        })
    }

    /// Registers the key of the operator's own client, whose units need no replay. Returns its name.
    pub fn vouch_for(&self, key: &str, name: &str) -> Result<String> {
        let name = self.register(key, name, |_| Ok(()))?;
        let volunteer = self.set_trust(&name, Trust::Vouched)?;
        Ok(volunteer.name)
    }

    /// Returns a key's name. If the key is new, it is stored first, unless `admit` refuses it.
    fn register(
        &self,
        key: &str,
        name: &str,
        admit: impl Fn(&mut dyn Transaction) -> Result<()>,
    ) -> Result<String> {
        if key.len() != KEY_DIGITS || hex::decode(key).is_err() {
            return Err(Error::Invalid(format!(
                "a key is {KEY_DIGITS} hexadecimal digits"
            )));
        }

        let identity = Identity::of(key);
        let name = if name.is_empty() {
            format!("volunteer-{}", &identity.hash[..DEFAULT_NAME_DIGITS])
        } else {
            label(name, MAX_NAME_CHARACTERS)?
        };

        let registration = self.transact(|transaction| {
            if identity.find(transaction)?.is_some() {
                let volunteer = identity.in_good_standing(transaction)?;
                return Ok(Registration::Known(volunteer.name));
            }
            if transaction.volunteer_named(&name)?.is_some() {
                return Err(Error::Taken(quoted(&name)));
            }
            admit(transaction)?;

            transaction.put(Row::Volunteer(identity.new_volunteer(&name)))?;
            transaction.make_durable()?;
            Ok(Registration::New)
        })?;

        match registration {
            Registration::Known(stored_name) => Ok(stored_name),
            Registration::New => {
                tracing::info!(volunteer = name, "joined");
                Ok(name)
            }
        }
    }

    /// Changes a key's name. The earlier one stays its own, since the ledger may credit it. Returns the new name.
    pub(crate) fn rename(&self, identity: &Identity, name: &str) -> Result<String> {
        let name = label(name, MAX_NAME_CHARACTERS)?;

        self.transact(|transaction| {
            let mut volunteer = identity.in_good_standing(transaction)?;
            let owner = transaction.volunteer_named(&name)?;
            if owner.is_some_and(|owner| owner.id != volunteer.id) {
                return Err(Error::Taken(quoted(&name)));
            }

            change_name(&mut volunteer, &name)?;
            transaction.put(Row::Volunteer(volunteer))?;
            transaction.make_durable()
        })?;
        Ok(name)
    }

    /// Checks that a key has joined and is not blocked.
    pub(crate) fn check_standing(&self, identity: &Identity) -> Result<()> {
        self.transact(|transaction| identity.in_good_standing(transaction))?;
        Ok(())
    }

    /// Makes a code that lets one key join. Only its hash is stored.
    pub(crate) fn invite(&self) -> Result<String> {
        let code = new_secret()?[..INVITATION_DIGITS].to_owned();

        self.transact(|transaction| {
            transaction.put(Row::Invitation(hash(&code), true))?;
            transaction.make_durable()
        })?;
        Ok(code)
    }

    /// Sets how far a volunteer is believed. Lifting a block gives back the credit that being caught took away.
    pub(crate) fn set_trust(&self, name: &str, trust: Trust) -> Result<Volunteer> {
        self.transact(|transaction| {
            let Some(mut volunteer) = transaction.volunteer_named(name)? else {
                return Err(Error::Missing(format!(
                    "no volunteer is named {}",
                    quoted(name)
                )));
            };

            volunteer.trust = trust.clone();
            if !volunteer.is_blocked() {
                volunteer.is_expelled = false;
            }

            transaction.put(Row::Volunteer(volunteer.clone()))?;
            transaction.make_durable()?;
            Ok(volunteer)
        })
    }
}
