//! The bill of materials: what a plan needs at each site.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Lightpath;

/// A line of the bill of materials.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transponders {
    /// The mode's name.
    pub modulation: String,
    /// The node's name.
    pub site: String,
    /// One for each end of a carrier there.
    pub count: u64,
    /// Those of `count` that regenerate.
    pub regenerating: u64,
}

/// A transponder at each end of each carrier, by mode and then by site.
pub(crate) fn bill_of_materials(lightpaths: &[Lightpath]) -> Vec<Transponders> {
    let later = lightpaths.iter().filter(|path| path.segment() > 1);
    let later: foldhash::HashSet<_> =
        later.map(|path| (&path.demand, path.role(), path.segment())).collect();
    let mut counts: BTreeMap<_, (u64, u64)> = BTreeMap::new();
    for path in lightpaths {
        let Some((mode, carriers)) = path.modulation.as_ref().zip(path.carriers) else { continue };
        let goes_on =
            later.contains(&(&path.demand, path.role(), path.segment().saturating_add(1)));
        for (site, regenerates) in
            [(path.route.first(), path.segment() > 1), (path.route.last(), goes_on)]
        {
            let Some(site) = site else { continue };
            let (count, regenerating) = counts.entry((mode, site)).or_default();
            *count += u64::from(carriers);
            *regenerating += if regenerates { carriers.into() } else { 0 };
        }
    }
    let line = |((mode, site), (count, regenerating)): ((&String, &String), _)| Transponders {
        modulation: mode.clone(),
        site: site.clone(),
        count,
        regenerating,
    };
    counts.into_iter().map(line).collect()
}
