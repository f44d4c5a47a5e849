using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Reads and validates a class's policy. The generator and the analyzer both compile it in, so they always agree.</summary>
internal static class DeclarationReader
{
    /// <summary>Reads a class, given the one or more policies that <see cref="PolicyAttribute.On"/> found on it.</summary>
    public static Declaration Read(
        INamedTypeSymbol type, IReadOnlyList<PolicyAttribute> policies, Compilation compilation, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        PolicyAttribute policy = policies[0];
        var arguments = PolicyArguments.Read(policy.Data);
        var problems = new List<Problem>();
        ITypeSymbol? header = TypeArgumentChecks.Read("Header", type, policy, problems);
        ITypeSymbol? element = TypeArgumentChecks.Read("Element", type, policy, problems);
        if (element is { SpecialType: SpecialType.System_Byte }) element = null;

        problems.InsertRange(0, ValueChecks.Check(type.Name, policy, arguments, element));
        Parts parts = new ShapeChecks(type, policy, problems).Check(policies, compilation, arguments, header is not null, element);

        TypeName? NameOf(ITypeSymbol? named) => named is null ? null : TypeName.Read(named, compilation);

        var model = new PolicyModel(
            policy.Kind, ClassShape.Read(type), arguments, NameOf(header), NameOf(element), SampleShape.Read(type), parts);
        return new(model, problems.ToEquatableArray());
    }
}
