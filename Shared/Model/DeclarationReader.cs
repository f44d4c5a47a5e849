using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Reads and validates a class's policy. The generator and the policy analyzer both compile this folder in, so they always agree.</summary>
internal static class DeclarationReader
{
    /// <summary>Reads a class, given the one or more policies that <see cref="PolicyAttribute.On"/> found on it.</summary>
    public static Declaration Read(INamedTypeSymbol type, IReadOnlyList<PolicyAttribute> policies, Compilation compilation, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        PolicyAttribute policy = policies[0];
        var arguments = PolicyArguments.Read(policy.Data);
        var problems = new List<Problem>(ValueChecks.Check(type.Name, policy, arguments));
        HeaderType? header = HeaderChecks.Read(type, policy, problems) is { } usable ? HeaderType.Read(usable, compilation) : null;
        Parts parts = new ShapeChecks(type, policy, problems).Check(policies, compilation, arguments, hasHeader: header is not null);
        return new(new(policy.Kind, ClassShape.Read(type), arguments, header, SampleShape.Read(type), parts), problems.ToEquatableArray());
    }
}
