using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Decides whether a type can be a policy's header or element.</summary>
internal static class TypeArgumentChecks
{
    /// <summary>The type that an argument names, or null if it names no usable one.</summary>
    public static ITypeSymbol? Read(string argument, INamedTypeSymbol owner, PolicyAttribute policy, List<Problem> problems)
    {
        TypedConstant constant = policy.Data.NamedArguments.FirstOrDefault(written => written.Key == argument).Value;
        if (constant is not { Kind: TypedConstantKind.Type, Value: ITypeSymbol type } || !type.IsResolved()) return null;
        if (FaultOf(type, owner) is not var (cause, remedy)) return type;

        Location location = policy.LocationOf(argument);
        string role = argument.ToLowerInvariant();
        problems.Add(new(PolicyDescriptors.BadHeader, location, owner.Name, type.ToDisplayString(), cause, remedy, role));
        return null;
    }

    private static (string Cause, string Remedy)? FaultOf(ITypeSymbol type, INamedTypeSymbol owner) => type switch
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
        _ when type.Constituents().FirstOrDefault(part => part.IsFileLocal) is { } local =>
            ($"'{local.Name}' is file-local, and so hidden from generated code", "remove its 'file' modifier"),
        _ when type.Constituents().FirstOrDefault(part => !AccessibilityDomain.Covers(part, owner)) is { } hidden =>
            ($"'{hidden.Name}' is less accessible than the class", $"make '{hidden.Name}' as accessible as '{owner.Name}'"),
        _ => null,
    };
}
