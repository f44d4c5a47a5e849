using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Model;

/// <summary>Decides which parts can be added to a class, and says why the others cannot.</summary>
internal sealed class ShapeChecks(INamedTypeSymbol type, PolicyAttribute policy, List<Problem> problems)
{
    private Parts _parts = Parts.All;

    public Parts Check(
        IReadOnlyList<PolicyAttribute> policies, Compilation compilation, PolicyArguments arguments, bool hasHeader, ITypeSymbol? element)
    {
        if (compilation is CSharpCompilation { LanguageVersion: < LanguageVersion.CSharp12 and var version })
        {
            Refuse(Parts.All, policy.Location, $"the project uses C# {version.ToDisplayString()}", "set LangVersion to 12 or later");
        }

        if (policies.FirstOrDefault(other => other.Kind != policy.Kind) is { } second)
        {
            Refuse(Parts.None, second.Location, $"it is also marked [{second.Kind.Name}]", "keep one policy on each class");
        }

        CheckReach();
        CheckBase(policies);
        CheckMembers(type, ContractMembers.Methods(policy.Kind, arguments.Flag("TrackLeaks") == true), Parts.Methods);
        if (policy.Kind.HasSample) CheckSample(hasHeader, element);

        return _parts;
    }

    // Another file must be able to reopen the class.
    private void CheckReach()
    {
        foreach (INamedTypeSymbol outer in type.SelfAndOuters())
        {
            if (outer.IsFileLocal)
            {
                Refuse(Parts.All, type.WrittenLocation(), $"'{outer.Name}' is file-local", "remove its 'file' modifier");
            }

            foreach (TypeDeclarationSyntax part in outer.WrittenParts().Where(part => !part.Has(SyntaxKind.PartialKeyword)))
            {
                _parts = Parts.None;

                // An outer type is reported at the class that needs it, so that several such classes do not give one error twice.
                problems.Add(new(PolicyDescriptors.NotPartial, NameWithin(part), outer.Name, policy.Kind.Name));
            }
        }
    }

    private Location NameWithin(TypeDeclarationSyntax part) =>
        type.Locations.FirstOrDefault(name => name.SourceTree == part.SyntaxTree && part.Span.Contains(name.SourceSpan))
        ?? part.Identifier.GetLocation();

    private void CheckBase(IReadOnlyList<PolicyAttribute> policies)
    {
        const Parts Lost = Parts.Base | Parts.Methods;
        if (type.IsStatic)
        {
            Refuse(Lost, type.WrittenLocation(), "it is static", "remove the 'static' modifier, and keep an instance in a static field");
        }
        else if (type.IsRecord)
        {
            Refuse(Lost, type.WrittenLocation(), "it is a record", "declare it as a class");
        }
        else if (type.BaseType is { TypeKind: not TypeKind.Error } other && !other.HasName(policy.Kind.BaseName) &&
            (other.SpecialType != SpecialType.System_Object || type.WrittenParts().Any(NamesObjectAsBase)))
        {
            if (policies.Any(second => other.HasName(second.Kind.BaseName)))
            {
                _parts &= ~Lost; // The base of its second policy: one mistake, which is reported already.
                return;
            }

            Refuse(Lost, type.WrittenLocation(), $"it derives from '{other.ToDisplayString()}'",
                $"remove that base class, as the generator gives it '{policy.Kind.Name}'");
        }
    }

    private static bool NamesObjectAsBase(TypeDeclarationSyntax part) =>
        part.BaseList?.Types.FirstOrDefault()?.Type.GetLastToken().ValueText is "object" or nameof(Object);

    private void CheckSample(bool hasHeader, ITypeSymbol? element)
    {
        const Parts Lost = Parts.Sample | Parts.Methods;
        if (SampleShape.WrittenIn(type) is not { } sample)
        {
            CheckMembers(type, [SampleShape.TypeName], Lost);
        }
        else if (sample.TypeKind != TypeKind.Struct || !sample.WrittenParts().All(ExtendsSample))
        {
            Refuse(Lost, sample.WrittenLocation(), "its nested type 'Sample' collides with the generated one",
                "rename it, or declare it as 'public readonly partial struct Sample' with no primary constructor");
        }
        else
        {
            CheckMembers(sample, [.. ContractMembers.OfSample(hasHeader, element, type)], Lost);
        }
    }

    private static bool ExtendsSample(TypeDeclarationSyntax part) =>
        part is StructDeclarationSyntax { ParameterList: null } && part.Has(SyntaxKind.PartialKeyword) &&
        !part.Modifiers.Any(modifier => modifier.Kind() is
            SyntaxKind.RefKeyword or SyntaxKind.PrivateKeyword or SyntaxKind.ProtectedKeyword or SyntaxKind.InternalKeyword);

    private void CheckMembers(INamedTypeSymbol container, string[] signatures, Parts lost)
    {
        if (signatures.Any(signature => Signatures.NameIn(signature) == container.Name))
        {
            Refuse(lost, container.WrittenLocation(), "it has the name of a member that is generated in it", "rename the class");
        }

        foreach (ISymbol member in Signatures.Collisions(container, type, signatures))
        {
            string name = member.Kind == SymbolKind.TypeParameter
                ? member.Name
                : member.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);
            Refuse(lost, member.WrittenLocation(), $"'{name}' collides with a generated member", "rename or remove it");
        }
    }

    private void Refuse(Parts lost, Location? location, string cause, string remedy)
    {
        _parts &= ~lost;
        problems.Add(new(PolicyDescriptors.Unsupported, location, type.Name, policy.Kind.Name, cause, remedy));
    }
}
