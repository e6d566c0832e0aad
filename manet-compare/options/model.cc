// SPDX-License-Identifier: GPL-2.0-only

#include "options/model.h"

#include "base/bad-input.h"
#include "options/defaults.h"
#include "options/types.h"

#include "ns3/config.h"
#include "ns3/string.h"

using namespace ns3;

namespace compare
{
namespace
{

/// Bars part the settings, and also the numbers of a value such as `Bounds=0|100|0|100`.
std::vector<std::string>
SettingsIn(const std::string& text)
{
    std::vector<std::string> settings;
    for (const std::string& part : Split(text, '|'))
    {
        if (part.find('=') == std::string::npos && !settings.empty())
        {
            settings.back() += "|" + part;
        }
        else
        {
            settings.push_back(part);
        }
    }
    return settings;
}

} // namespace

Model::Model(const std::string& flag,
             const std::string& text,
             TypeId base,
             const std::string& ending,
             const std::vector<std::string>& words)
{
    const size_t bracket = std::min(text.find('['), text.size());
    const std::vector<std::string> name = Split(text.substr(0, bracket), ' ');
    const std::string layout =
        flag + " must be Type or Type[Name=value|Name=value], not \"" + text + '"';
    Require(name.size() == 1 && (bracket == text.size() || text.back() == ']'), layout);
    m_type = FindType(flag, name[0], base, ending, words);
    if (bracket == text.size())
    {
        return;
    }
    for (const std::string& setting :
         SettingsIn(text.substr(bracket + 1, text.size() - bracket - 2)))
    {
        const size_t equals = setting.find('=');
        const std::vector<std::string> key = Split(setting.substr(0, equals), ' ');
        Require(equals != std::string::npos && key.size() == 1, layout);
        std::string value = setting.substr(equals + 1);
        value.erase(0, value.find_first_not_of(' '));
        // A comma in place of a bar would reach ns-3, which aborts.
        Require(value.find('=') == std::string::npos || value.find('[') != std::string::npos,
                layout);
        CheckAttribute(flag, m_type.GetName(), m_type, {key[0], value});
        m_attributes[key[0]] = value;
    }
}

Ptr<AttributeValue>
Model::BlankIfOpen(const std::string& name) const
{
    for (const TypeId::AttributeInformation& attribute : AttributesOf(m_type))
    {
        if (attribute.name == name && m_attributes.count(name) == 0 &&
            !HasUserDefault(m_type, name))
        {
            return attribute.checker->Create();
        }
    }
    return nullptr;
}

void
Model::SetAsDefaults() const
{
    for (const auto& [name, value] : m_attributes)
    {
        Config::SetDefault(OwnerOf(m_type, name).GetName() + "::" + name, StringValue(value));
    }
}

ObjectFactory
Model::Factory() const
{
    ObjectFactory factory;
    factory.SetTypeId(m_type);
    for (const auto& [name, value] : m_attributes)
    {
        factory.Set(name, StringValue(value));
    }
    return factory;
}

} // namespace compare
