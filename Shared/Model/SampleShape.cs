using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Model;

/// <summary>How the generated Sample makes room for the part of it that the user wrote.</summary>
/// <param name="Field">A name for the wrapped reference that neither collides with one of the user's nor hides one.</param>
/// <param name="Written">What the user's part has already.</param>
/// <param name="TakenNames">The optional members whose names mean something else in the user's part.</param>
internal sealed record SampleShape(string Field, SampleExtras Written, EquatableArray<string> TakenNames)
{
    public const string TypeName = "Sample";

    public static SampleShape Read(INamedTypeSymbol owner)
    {
        INamedTypeSymbol? part = WrittenIn(owner);
        IEnumerable<ISymbol> inScope = (part ?? owner).SelfAndOuters()
            .SelectMany(type => type.WrittenMembers().Concat(type.TypeParameters).Append(type));
        IEnumerable<string> taken =
            from member in SampleMembers.All
            where member.Has(MemberTraits.Optional) && part is not null && IsTaken(member.Name, part, inScope)
            select member.Name;
        return new(ClassShape.UnusedName("_reference", inScope), part is null ? SampleExtras.None : ExtrasOf(part, owner), new(taken));
    }

    /// <summary>The nested type named Sample that the user declared, if any.</summary>
    public static INamedTypeSymbol? WrittenIn(INamedTypeSymbol owner) =>
        owner.GetTypeMembers(TypeName, arity: 0).FirstOrDefault(type => type.WrittenLocation() is not null);

    /// <summary>Whether the part has a member of this name, or uses it for something that a new member would hide.</summary>
    private static bool IsTaken(string name, INamedTypeSymbol part, IEnumerable<ISymbol> inScope)
    {
        if (part.WrittenMembers().Any(member => member.Name == name)) return true;

        bool isDeclared = inScope.Any(symbol => symbol.Name == name);
        for (INamespaceSymbol? space = part.ContainingNamespace; space is not null && !isDeclared; space = space.ContainingNamespace)
        {
            isDeclared = space.GetMembers(name).Any();
        }

        // Where only a type can stand, a member hides nothing.
        return isDeclared && part.WrittenParts().SelectMany(written => written.DescendantNodes()).OfType<SimpleNameSyntax>().Any(use =>
            use.Identifier.ValueText == name &&
            !SyntaxFacts.IsInTypeOnlyContext(use) &&
            (use.Parent as MemberAccessExpressionSyntax)?.Name != use);
    }

    private static SampleExtras ExtrasOf(INamedTypeSymbol part, INamedTypeSymbol owner)
    {
        bool Declares(params string[] signatures) => Signatures.Collisions(part, owner, signatures).Any();

        bool hasDisplay = part.GetAttributes().Any(attribute =>
            attribute.AttributeClass.HasName("System.Diagnostics.DebuggerDisplayAttribute") &&
            part.WrittenParts().Any(written => written.SyntaxTree == attribute.ApplicationSyntaxReference?.SyntaxTree));
        bool hasSummary = part.WrittenParts().Any(written => written.GetLeadingTrivia().ToFullString().Contains("<summary>"));

        return (Declares("ToString()") ? SampleExtras.Text : 0)
            | (Declares("Equals(Object)") ? SampleExtras.ObjectEquals : 0)
            | (Declares("GetHashCode()") ? SampleExtras.HashCode : 0)
            | (Declares("op_Equality(Sample, Sample)", "op_Inequality(Sample, Sample)") ? SampleExtras.Operators : 0)
            | (Declares(".ctor(BufferRef)") ? SampleExtras.Constructor : 0)
            | (hasDisplay ? SampleExtras.DebuggerDisplay : 0)
            | (hasSummary ? SampleExtras.Summary : 0);
    }
}

/// <summary>What a user may write in a Sample in place of what would be generated.</summary>
[Flags]
internal enum SampleExtras
{
    None = 0,
    Text = 1,
    ObjectEquals = 2,
    HashCode = 4,
    Operators = 8,
    Constructor = 16,
    DebuggerDisplay = 32,
    Summary = 64,
}
