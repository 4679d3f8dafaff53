//! From the headings' claims to one role for each column.

use super::role::{Claim, Role};

/// Only so many claims are compared with all the others, which keeps a very wide row quick.
const MOST_CONTENDERS: usize = 100;

/// Keeps the best claim to each single role, and decides between the long and the wide forms.
pub(super) fn settle(claims: &[Claim], first_heading_is_blank: bool) -> Vec<Role> {
    let mut roles = best_claims(claims);
    if first_heading_is_blank {
        label_matrix_rows(&mut roles);
    }
    keep_one_form(&mut roles);
    roles
}

fn best_claims(claims: &[Claim]) -> Vec<Role> {
    let contenders: Vec<&Claim> = claims
        .iter()
        .filter(|claim| is_single(claim.role))
        .take(MOST_CONTENDERS)
        .collect();
    let mut roles = Vec::with_capacity(claims.len());
    for claim in claims {
        let is_outranked = contenders
            .iter()
            .any(|other| are_rivals(claim.role, other.role) && other.rank < claim.rank);
        if is_outranked {
            roles.push(Role::Unknown);
        } else {
            roles.push(claim.role);
        }
    }
    roles
}

/// Whether a table needs only one column in this role.
fn is_single(role: Role) -> bool {
    use Role::*;
    matches!(role, Age | Year | Cohort | Sex | Code | Measure | Value(_))
}

fn are_rivals(a: Role, b: Role) -> bool {
    match (a, b) {
        (Role::Value(a), Role::Value(b)) => a.quantity == b.quantity && a.sex == b.sex,
        _ => a == b,
    }
}

/// A matrix written by R or pandas leaves its first heading blank. Its rows are whichever of ages
/// and years its columns are not.
fn label_matrix_rows(roles: &mut [Role]) {
    if has_period(roles) || roles.contains(&Role::Age) {
        return;
    }
    if count(roles, Role::OneYear) > 1 {
        roles[0] = Role::Age;
    } else if count(roles, Role::OneAge) > 1 {
        roles[0] = Role::Year;
    }
}

/// A table is wide if its years or its ages run across the header and have no column of their own.
/// Columns of numbers that belong to the other form lose their roles.
fn keep_one_form(roles: &mut [Role]) {
    let has_age = roles.contains(&Role::Age);
    let has_period = has_period(roles);
    let years_run_across = !has_period && roles.contains(&Role::OneYear);
    let ages_run_across = !has_age && count(roles, Role::OneAge) > 1;
    let is_wide = years_run_across || ages_run_across;
    for role in roles {
        let fits = match role {
            Role::OneYear => years_run_across,
            Role::OneAge => is_wide && !has_age,
            Role::Value(_) => !is_wide,
            _ => true,
        };
        if !fits {
            *role = Role::Unknown;
        }
    }
}

fn has_period(roles: &[Role]) -> bool {
    roles.contains(&Role::Year) || roles.contains(&Role::Cohort)
}

fn count(roles: &[Role], role: Role) -> usize {
    roles.iter().filter(|&&other| other == role).count()
}
