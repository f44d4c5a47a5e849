using AllocGen.Analyzers;
using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>The errors in a declaration.</summary>
internal static class PolicyDescriptors
{
    public static readonly DiagnosticDescriptor NotPartial = new(
        "ALG0001",
        "A class with a policy must be partial",
        "'{0}' must be partial so that the code for [{1}] can be generated; add the 'partial' modifier",
        "Usage",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        "The generator adds a part to the class. Add 'partial' to the class and to every type around it.",
        HelpLink.For("ALG0001"));

    public static readonly DiagnosticDescriptor OutOfRange = new(
        "ALG0002",
        "A policy value is out of range",
        "{1} of '{0}' is {2}; {3}",
        "Usage",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        "No pool, manager or arena can be made with this value. Choose one in the range that the message gives.",
        HelpLink.For("ALG0002"));

    public static readonly DiagnosticDescriptor Unsupported = new(
        "ALG0003",
        "The declaration cannot be generated for",
        "The code for [{1}] cannot be generated for '{0}' because {2}; {3}",
        "Usage",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        "The generator must be able to give the class a base class and members, from another file, in C# 12. " +
        "Change the declaration as the message says.",
        HelpLink.For("ALG0003"));

    public static readonly DiagnosticDescriptor BadHeader = new(
        "ALG0004",
        "The header or element type cannot be used",
        "'{1}' cannot be the {4} of '{0}' because {2}; {3}",
        "Usage",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        "A header or element is an unmanaged struct that is at least as accessible as the class whose samples expose it. " +
        "Use such a struct, or remove the argument.",
        HelpLink.For("ALG0004"));
}
