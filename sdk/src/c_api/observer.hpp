// The caller's coffret_observer, as the callbacks that the SDK expects.
#pragma once

#include <coffret/coffret.h>
#include <coffret/encryption.hpp>
#include <coffret/observer.hpp>

namespace coffret::c_api {

Observer observer_of(const coffret_observer* given);
AskPassphrase passphrase_question_of(const coffret_observer* given);

}  // namespace coffret::c_api
