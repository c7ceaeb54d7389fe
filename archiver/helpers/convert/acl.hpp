// POSIX ACLs, between libarchive's lists and the Linux attributes in which Coffret keeps them.
#pragma once

#include <coffret/entry.hpp>

#include "report.hpp"

#include <archive_entry.h>

namespace coffret::cli {

/// Adds ACLs, from their usual text, to the entry's attributes, and makes its mode agree with them. Either may be null.
void import_acls(const std::string* access_text, const std::string* default_text, Entry& entry,
                 ConversionReport& report);

/// False if the attribute is not a well-formed ACL. The member has its mode already.
bool export_acl(const ExtendedAttribute& attribute, archive_entry* member);

}  // namespace coffret::cli
