using System.Globalization;
using System.Text;

namespace AllocGen.Analyzers.Lowering;

/// <summary>
/// Names an expression without side effects, such as <c>items.Count</c>, that means the same wherever it is written again.
/// </summary>
internal sealed class ExpressionKey(Func<IOperation, IOperation> resolve, SlotTable slots)
{
    private const int MaxParts = 12;

    private readonly StringBuilder _text = new();
    private int _parts;

    public string Text => _text.ToString();

    /// <summary>The variables and members that it reads.</summary>
    public List<ISymbol> Symbols { get; } = [];

    /// <summary>Whether other code can change its value.</summary>
    public bool IsVolatile { get; private set; }

    /// <summary>Appends a relation between two expressions. If their order does not matter, neither does the order given.</summary>
    public bool Append(IOperation left, string relation, IOperation right, bool isSymmetric)
    {
        if (!Write("(")) return false;
        int start = _text.Length;
        if (!Append(left)) return false;
        int middle = _text.Length;
        if (!Append(right)) return false;
        (string first, string second) = (_text.ToString(start, middle - start), _text.ToString(middle, _text.Length - middle));
        if (isSymmetric && string.CompareOrdinal(first, second) > 0) (first, second) = (second, first);
        _text.Length = start;
        return Write($"{first}{relation}{second})");
    }

    /// <summary>Appends a part that is not written as an expression: the member or type that a pattern asks about.</summary>
    public bool Append(ISymbol part) => Write(part, isVolatile: part is not ITypeSymbol);

    public bool Append(IOperation? operation)
    {
        if (operation is null) return true;
        if (++_parts > MaxParts) return false;
        operation = resolve(operation.Unconverted()).Unconverted();
        if (operation.ConstantValue.HasValue)
        {
            return Write($"'{Convert.ToString(operation.ConstantValue.Value, CultureInfo.InvariantCulture)}'");
        }

        switch (operation)
        {
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return true;
            case ILocalReferenceOperation or IParameterReferenceOperation:
                bool isOwn =
                    slots.Variable(operation.Named()) is not null && operation is not ILocalReferenceOperation { Local.IsRef: true };
                return Write(operation.Named()!, isVolatile: !isOwn);
            case IFieldReferenceOperation field:
                return Append(field.Instance) && Write(field.Field, isVolatile: !field.Field.IsReadOnly);
            case IPropertyReferenceOperation { Property: { Name: not "Current" } property } access:
                bool isFixed = property.ContainingType?.SpecialType is SpecialType.System_Array or SpecialType.System_String
                    || (property.Name == "Length" && property.ContainingType?.IsReadOnly == true && property.ContainingType.IsFramework());
                return Append(access.Instance) && access.Arguments.All(argument => Append(argument.Value)) && Write(property, !isFixed);
            case IArrayElementReferenceOperation element:
                IsVolatile = true;
                return Append(element.ArrayReference) && Write("[") && element.Indices.All(Append) && Write("]");
            case IBinaryOperation binary:
                bool isSymmetric = binary.OperatorKind is BinaryOperatorKind.And or BinaryOperatorKind.Or or BinaryOperatorKind.Multiply;
                return Append(binary.LeftOperand, $" {binary.OperatorKind} ", binary.RightOperand, isSymmetric);
            case IInvocationOperation { TargetMethod.Name: "HasFlag" or "IsNullOrEmpty" or "IsNullOrWhiteSpace", Arguments.Length: 1 } call:
                return Append(call.Instance) && Write(call.TargetMethod.Name) && Append(call.Arguments[0].Value);
            default:
                return false;
        }
    }

    private bool Write(ISymbol symbol, bool isVolatile)
    {
        IsVolatile |= isVolatile;
        Symbols.Add(symbol);
        return Write($".{symbol.Name}@{slots.NumberOf(symbol)}");
    }

    private bool Write(string text)
    {
        _text.Append(text);
        return true;
    }
}
