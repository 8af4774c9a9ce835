//! The systemd unit of `work --print-systemd`.

use std::path::Path;

use anyhow::Result;

use super::Work;

impl Work {
    pub(super) fn systemd_unit(&self) -> Result<String> {
        let quoted = |word: &str| {
            let plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "/.:,-_=".contains(c));
            let escaped = word
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('%', "%%")
                .replace('$', "$$")
                .replace(char::is_control, " ");
            if plain { escaped } else { format!("\"{escaped}\"") }
        };
        let absolute = |path: &Path| {
            std::path::absolute(path)
                .map(|path| path.to_string_lossy().replace('%', "%%").replace(char::is_control, " "))
        };
        let mut words = vec![
            quoted(&std::env::current_exe()?.to_string_lossy()),
            "work".into(),
            quoted(&self.urls.join(",")),
            "--state=%S/packhunt".into(),
        ];
        let flags = [
            ("name", self.volunteer.name.clone()),
            ("invitation", self.volunteer.invitation.clone()),
            ("threads", self.threads.map(|threads| threads.to_string())),
            ("cpu-percent", self.cpu_percent.map(|percent| percent.to_string())),
            ("hours", self.hours.clone()),
            ("unit-time", self.unit_time.clone()),
            ("most-items", self.most_items.map(|most| most.to_string())),
        ];
        words.extend(flags.into_iter().filter_map(|(flag, value)| Some(quoted(&format!("--{flag}={}", value?)))));
        words.extend(self.on_battery.then(|| "--on-battery".to_owned()));
        // The service's user cannot read the volunteer's own files, so systemd hands them over.
        let mut credentials = String::new();
        for (flag, path) in [("key-file", &self.volunteer.key_file), ("ca", &self.authority.ca)] {
            if let Some(path) = path {
                credentials += &format!("LoadCredential={flag}:{}\n", absolute(path)?);
                words.push(format!("--{flag}=%d/{flag}"));
            }
        }
        Ok(include_str!("work.service").replace("{start}\n", &format!("{}\n{credentials}", words.join(" "))))
    }
}
