using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Decides whether a type can be a header.</summary>
internal static class HeaderChecks
{
    private const string Argument = "Header";

    /// <summary>The header, or null if the policy has no usable one.</summary>
    public static ITypeSymbol? Read(INamedTypeSymbol owner, PolicyAttribute policy, List<Problem> problems)
    {
        TypedConstant constant = policy.Data.NamedArguments.FirstOrDefault(argument => argument.Key == Argument).Value;
        if (constant is not { Kind: TypedConstantKind.Type, Value: ITypeSymbol header } || !header.IsResolved())
        {
            return null;
        }

        if (FaultOf(header, owner) is var (cause, remedy))
        {
            problems.Add(new(PolicyDescriptors.BadHeader, policy.LocationOf(Argument), owner.Name, header.ToDisplayString(), cause, remedy));
            return null;
        }

        return header;
    }

    private static (string Cause, string Remedy)? FaultOf(ITypeSymbol header, INamedTypeSymbol owner) => header switch
    {
        { TypeKind: not (TypeKind.Struct or TypeKind.Enum) } or { SpecialType: SpecialType.System_Void } =>
            ("it is not a struct", "use a struct that holds no references"),
        INamedTypeSymbol named when named.SelfAndOuters().Any(part => part.IsUnboundGenericType) =>
            ("its type arguments are left open", "name them"),
        { IsRefLikeType: true } =>
            ("it is a ref struct, which cannot be stored with a buffer", "use an ordinary struct"),
        { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } =>
            ("it is a nullable value type", "use the underlying type, or a struct with a nullable field"),
        { IsUnmanagedType: false } =>
            ("it is not unmanaged", "remove the fields that are or hold references"),
        _ when header.Constituents().FirstOrDefault(part => part.IsFileLocal) is { } local =>
            ($"'{local.Name}' is file-local, and so hidden from generated code", "remove its 'file' modifier"),
        _ when header.Constituents().FirstOrDefault(part => !AccessibilityDomain.Covers(part, owner)) is { } hidden =>
            ($"'{hidden.Name}' is less accessible than the class", $"make '{hidden.Name}' as accessible as '{owner.Name}'"),
        _ => null,
    };
}
