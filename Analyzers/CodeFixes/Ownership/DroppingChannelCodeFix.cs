using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Gives a channel that drops references a callback that releases them.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class DroppingChannelCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.DroppedItems.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Node is not InvocationExpressionSyntax { ArgumentList.Arguments: { Count: > 0 } arguments } call
            || context.Model.SymbolOf(call) is not IMethodSymbol { TypeArguments: { Length: 1 } items }
            || Ending(context, items[0]) is not { } ending)
        {
            yield break;
        }

        bool mayBeNull = items[0].IsNullable() || items[0].NullableAnnotation == NullableAnnotation.Annotated;
        string callback = $"static dropped => dropped{(mayBeNull ? "?" : "")}.{ending}";
        TextChange change = arguments.FirstOrDefault(argument => argument.Expression.IsNullOrDefault()) is { } absent
            ? new(absent.Expression.Span, callback)
            : TextEdits.Insert(arguments.Span.End, ", itemDropped: " + callback);
        yield return new("Release dropped items", [change]);
    }

    // An item that holds a reference is disposed if it can be. Otherwise its one reference is, which may be absent.
    private static string? Ending(FixContext context, ITypeSymbol item)
    {
        if (context.Types.IsReference(item)) return "Release()";

        ITypeSymbol type = item.IsNullable() ? ((INamedTypeSymbol)item).TypeArguments[0] : item;
        if (type.AllInterfaces.Append(type).Any(contract => contract.SpecialType == SpecialType.System_IDisposable)) return "Dispose()";

        IEnumerable<ISymbol> members = type is INamedTypeSymbol { IsTupleType: true } tuple ? tuple.TupleElements : type.GetMembers();
        List<(string Name, ITypeSymbol? Type)> references =
        [
            .. from member in members
               where member is { IsStatic: false } and not IFieldSymbol { AssociatedSymbol: not null }
               let memberType = (member as IFieldSymbol)?.Type ?? (member as IPropertySymbol)?.Type
               where context.Types.IsReference(memberType)
               select (member.Name, memberType),
        ];
        return references.Count == 1 ? $"{references[0].Name}{(references[0].Type.IsNullable() ? "?" : "")}.Dispose()" : null;
    }
}
