// SPDX-License-Identifier: GPL-2.0-only

#include "declarations.h"

#include "bridge.h"
#include "shim.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"
#include "ns3/uinteger.h"

#include <array>
#include <charconv>
#include <iostream>
#include <set>

namespace ns3::manet
{
namespace
{

/// A value as Rust reads it. ns-3's own text keeps only six digits of a time or a real number.
std::string
ToText(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return std::to_string(time->Get().GetNanoSeconds()) + "ns";
    }
    if (const auto* real = dynamic_cast<const DoubleValue*>(&value))
    {
        std::array<char, 32> digits{};
        return {digits.data(), std::to_chars(digits.begin(), digits.end(), real->Get()).ptr};
    }
    return value.SerializeToString(checker);
}

Ptr<const AttributeChecker>
CheckerOfType(ffi::ValueKind kind)
{
    switch (kind)
    {
    case ffi::ValueKind::Boolean:
        return MakeBooleanChecker();
    case ffi::ValueKind::Integer:
        return MakeUintegerChecker<uint64_t>();
    case ffi::ValueKind::Real:
        return MakeDoubleChecker<double>();
    case ffi::ValueKind::Time:
        return MakeTimeChecker();
    default:
        return MakeStringChecker();
    }
}

/// Takes the type from one of ns-3's checkers, and the range from Rust.
class ParameterChecker : public AttributeChecker
{
  public:
    ParameterChecker(std::string protocol, const ffi::ParameterSpec& spec)
        : m_protocol(std::move(protocol)),
          m_name(spec.name),
          m_range(spec.range),
          m_type(CheckerOfType(spec.kind))
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const std::string text = ToText(value, m_type);
        const rust::Slice bytes(reinterpret_cast<const uint8_t*>(text.data()), text.size());
        std::string fault(
            CallRust(m_protocol, [&] { return ffi::check_setting(m_protocol, m_name, bytes); }));
        const bool rightType = m_type->Check(value);
        // ns-3 converts a string and asks again.
        if (fault.empty() && !rightType && dynamic_cast<const StringValue*>(&value) == nullptr)
        {
            fault = "attribute " + m_name + " takes a " + GetValueTypeName() + ": " + m_range;
        }
        if (!fault.empty())
        {
            // ns-3's own error gives no range, and a fail-safe setter must not end the run.
            std::cerr << "ns3::" << m_protocol << "::RoutingProtocol: " << fault << std::endl;
        }
        return fault.empty() && rightType;
    }

    std::string GetValueTypeName() const override
    {
        return m_type->GetValueTypeName();
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_range;
    }

    Ptr<AttributeValue> Create() const override
    {
        return m_type->Create();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return m_type->Copy(source, destination);
    }

  private:
    std::string m_protocol;
    std::string m_name;
    std::string m_range;
    Ptr<const AttributeChecker> m_type;
};

class ParameterAccessor : public AttributeAccessor
{
  public:
    ParameterAccessor(std::string name, const Ptr<const AttributeChecker>& checker)
        : m_name(std::move(name)),
          m_checker(checker)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        Shim::Of(object).Set(m_name, ToText(value, m_checker));
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        // Given a string, ns-3 asks again with the attribute's own type.
        const Ptr<AttributeValue> stored = m_checker->Create();
        return stored->DeserializeFromString(Shim::Of(object).Get(m_name), m_checker) &&
               m_checker->Copy(*stored, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name;
    Ptr<const AttributeChecker> m_checker;
};

/// Reaches the trace that a function picks from a shim's Traces.
template <typename Pick>
class TraceAccessor : public TraceSourceAccessor
{
  public:
    explicit TraceAccessor(Pick pick)
        : m_pick(std::move(pick))
    {
    }

    bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
    {
        Trace(object).ConnectWithoutContext(sink);
        return true;
    }

    bool Connect(ObjectBase* object, std::string context, const CallbackBase& sink) const override
    {
        Trace(object).Connect(sink, context);
        return true;
    }

    bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
    {
        Trace(object).DisconnectWithoutContext(sink);
        return true;
    }

    bool Disconnect(ObjectBase* object,
                    std::string context,
                    const CallbackBase& sink) const override
    {
        Trace(object).Disconnect(sink, context);
        return true;
    }

  private:
    auto& Trace(ObjectBase* object) const
    {
        return std::invoke(m_pick, Shim::Of(object).GetTraces());
    }

    Pick m_pick;
};

template <typename Pick>
void
AddTrace(TypeId& tid,
         const std::string& name,
         const std::string& help,
         Pick pick,
         const std::string& signature)
{
    tid.AddTraceSource(name,
                       help,
                       Create<TraceAccessor<Pick>>(pick),
                       "ns3::manet::RoutingProtocol::" + signature);
}

} // namespace

TypeId
AddCommonTraces(TypeId tid)
{
    AddTrace(tid, "ControlTx", "A control message is sent.", &Traces::controlTx, "ControlCallback");
    AddTrace(tid,
             "ControlRx",
             "A well-formed control message is received.",
             &Traces::controlRx,
             "ControlCallback");
    AddTrace(tid,
             "ControlRejected",
             "A damaged or unknown control message is dropped.",
             &Traces::controlRejected,
             "ControlCallback");
    AddTrace(tid,
             "RouteChanged",
             "The next hop towards a destination is new, different or gone.",
             &Traces::routeChanged,
             "RouteCallback");
    AddTrace(tid, "Drop", "Routing drops a data packet.", &Traces::drop, "DropCallback");
    return tid;
}

TypeId
AddDeclarations(TypeId tid, const std::string& protocol)
{
    const auto description = CallRust(protocol, [&] { return ffi::describe(protocol); });
    for (const auto& spec : description.parameters)
    {
        const std::string name(spec.name);
        const Ptr<const AttributeChecker> checker = Create<ParameterChecker>(protocol, spec);
        const Ptr<AttributeValue> initial = checker->Create();
        initial->DeserializeFromString(std::string(spec.initial), checker);
        tid.AddAttribute(name,
                         std::string(spec.help),
                         *initial,
                         Create<ParameterAccessor>(name, checker),
                         checker);
    }
    for (const auto& spec : description.traces)
    {
        const std::string name(spec.name);
        const std::string help(spec.help);
        if (spec.is_exchange)
        {
            const auto pick = [name](Traces & traces) -> auto&
            {
                return traces.exchanges[name];
            };
            AddTrace(tid, name, help, pick, "ExchangeCallback");
        }
        else
        {
            const auto pick = [name](Traces & traces) -> auto&
            {
                return traces.changes[name];
            };
            AddTrace(tid, name, help, pick, "ChangeCallback");
        }
    }
    return tid;
}

void
WarnOfIdleAttributes(const ObjectBase& protocol)
{
    // Every node would say the same.
    static std::set<std::string> said;
    StringValue profile;
    if (!protocol.GetAttributeFailSafe("Profile", profile) || profile.Get() == "Tuned")
    {
        return;
    }
    const TypeId type = protocol.GetInstanceTypeId();
    for (size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = type.GetAttribute(i);
        const std::string name = type.GetName() + "::" + attribute.name;
        if (attribute.help.rfind("Tuned only", 0) == 0 &&
            Shim::Of(&protocol).Get(attribute.name) !=
                ToText(*attribute.originalInitialValue, attribute.checker) &&
            said.insert(name).second)
        {
            std::cerr << name << " has no effect, since it acts only under Profile=Tuned"
                      << std::endl;
        }
    }
}

} // namespace ns3::manet
