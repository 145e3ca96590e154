/**
 * Turns a cell, which is written as a module, into the body of a function. Top-level declarations become
 * assignments to variables that outlive the cell, so any name can be declared again and old functions see new values.
 */
import type TypeScript from "typescript";
import { compiler } from "./compiler.ts";

/** The parameter through which rewritten code reaches its `CellHost`. */
export const HOST = "__cell";

export interface CellHost {
  /** @param names The exports that must exist. */
  load(specifier: string, options?: ImportCallOptions, names?: readonly string[]): Promise<unknown>;
  /** Settles like `value`, unless the user interrupts first; then it never does. */
  guard(value: unknown): Promise<unknown>;
  guardEach(values: AsyncIterable<unknown>): AsyncIterable<unknown>;
  readonly meta: { readonly url: string; readonly dirname: string; readonly filename: string };
}

export class Rewriter {
  /** The names that the cell declares. */
  readonly names = new Set<string>();
  /** Whether its top level awaits or imports. */
  waits = false;
  private readonly ts = compiler();
  private readonly make = this.ts.factory;
  private context: TypeScript.TransformationContext | undefined;

  readonly transformer: TypeScript.TransformerFactory<TypeScript.SourceFile> = (context) => (file) => {
    const { ts, make } = this;
    this.context = context;
    const statements = file.statements
      .filter((statement) => !(ts.isExportDeclaration(statement) && !statement.moduleSpecifier))
      .map((statement) => this.guardWaits(statement, true) as TypeScript.Statement);
    const last = statements.at(-1);
    const rank = (node: TypeScript.Node): number =>
      ts.isImportDeclaration(node) ? 0 : ts.isFunctionDeclaration(node) ? 1 : 2;
    const body = statements
      .sort((a, b) => rank(a) - rank(b))
      .flatMap((statement) => this.rewrite(statement, statement === last));
    return make.updateSourceFile(file, body);
  };

  private rewrite(node: TypeScript.Statement, isLast: boolean): TypeScript.Statement[] {
    const { ts, make } = this;
    if (ts.isImportDeclaration(node)) return this.rewriteImport(node);
    if (ts.isVariableStatement(node) && !(node.declarationList.flags & ts.NodeFlags.Using)) {
      return node.declarationList.declarations.map((declaration) =>
        this.assign(declaration.name, declaration.initializer ?? make.createVoidZero(), declaration),
      );
    }
    if (ts.isFunctionDeclaration(node) && node.name && node.body) {
      const { asteriskToken, parameters, body } = node;
      const modifiers = ts.getModifiers(node)?.filter(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword);
      const none = undefined;
      const value = make.createFunctionExpression(modifiers, asteriskToken, none, none, parameters, none, body);
      return [this.assign(node.name, value, node)];
    }
    if (ts.isClassDeclaration(node) && node.name) {
      const value = make.createClassExpression(undefined, node.name, undefined, node.heritageClauses, node.members);
      return [this.assign(node.name, value, node)];
    }
    // An enum ends in a call that the compiler made, which has no place in the source and is no result.
    const isResult = isLast && ts.isExpressionStatement(node) && ts.isExpressionStatement(ts.getOriginalNode(node));
    if (!isResult && !ts.isExportAssignment(node)) return [node];
    // Boxed, so that a promise stays a promise.
    const result = make.createObjectLiteralExpression([make.createPropertyAssignment("value", node.expression)]);
    return [this.placed(isLast ? make.createReturnStatement(result) : make.createExpressionStatement(result), node)];
  }

  private rewriteImport(node: TypeScript.ImportDeclaration): TypeScript.Statement[] {
    const { ts, make } = this;
    this.waits = true;
    const { name, namedBindings } = node.importClause ?? {};
    const named = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [];
    const bindings = named.map((element) => [(element.propertyName ?? element.name).text, element.name] as const);
    if (name) bindings.push(["default", name]);
    const attributes = node.attributes?.elements.map(({ name, value }) => make.createPropertyAssignment(name, value));
    const options = make.createPropertyAssignment("with", make.createObjectLiteralExpression(attributes));
    const loading = this.callHost("load", [
      node.moduleSpecifier,
      make.createObjectLiteralExpression([options]),
      make.createArrayLiteralExpression(bindings.map(([exported]) => make.createStringLiteral(exported))),
    ]);
    const module = make.createAwaitExpression(this.callHost("guard", [this.placed(loading, node)]));
    const pattern = make.createObjectBindingPattern(
      bindings.map(([exported, local]) =>
        make.createBindingElement(undefined, make.createStringLiteral(exported), local),
      ),
    );
    const whole = namedBindings && ts.isNamespaceImport(namedBindings) ? [namedBindings.name] : [];
    return [pattern, ...whole].map((target) => this.assign(target, module, node));
  }

  private assign(
    name: TypeScript.BindingName,
    value: TypeScript.Expression,
    from: TypeScript.Node,
  ): TypeScript.Statement {
    const { make } = this;
    const assignment = make.createParenthesizedExpression(make.createAssignment(this.toTarget(name), value));
    return this.placed(make.createExpressionStatement(assignment), from);
  }

  /** The assignment target that takes a value apart as a declaration's pattern does. */
  private toTarget(name: TypeScript.BindingName): TypeScript.Expression {
    const { ts, make } = this;
    if (ts.isIdentifier(name)) {
      this.names.add(name.text);
      return name;
    }
    const withDefault = ({ name, initializer }: TypeScript.BindingElement): TypeScript.Expression =>
      initializer ? make.createAssignment(this.toTarget(name), initializer) : this.toTarget(name);
    if (ts.isArrayBindingPattern(name)) {
      return make.createArrayLiteralExpression(
        name.elements.map((element) => {
          if (ts.isOmittedExpression(element)) return element;
          return element.dotDotDotToken ? make.createSpreadElement(withDefault(element)) : withDefault(element);
        }),
      );
    }
    return make.createObjectLiteralExpression(
      name.elements.map((element) => {
        if (element.dotDotDotToken) return make.createSpreadAssignment(withDefault(element));
        const key = element.propertyName ?? (element.name as TypeScript.Identifier);
        return make.createPropertyAssignment(key, withDefault(element));
      }),
    );
  }

  /** A loop that awaits is idle when the user interrupts, so it is stopped at its next `await`. */
  private guardWaits(original: TypeScript.Node, isTopLevel: boolean): TypeScript.Node {
    const { ts, make } = this;
    const staysTopLevel = isTopLevel && !ts.isFunctionLike(original);
    const node = ts.visitEachChild(original, (child) => this.guardWaits(child, staysTopLevel), this.context);
    if (ts.isAwaitExpression(node)) {
      this.waits ||= isTopLevel;
      return make.updateAwaitExpression(node, this.callHost("guard", [node.expression]));
    }
    if (ts.isForOfStatement(node) && node.awaitModifier) {
      this.waits ||= isTopLevel;
      const values = this.callHost("guardEach", [node.expression]);
      return make.updateForOfStatement(node, node.awaitModifier, node.initializer, values, node.statement);
    }
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      return this.placed(this.callHost("load", node.arguments), node);
    }
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return this.hostMember("meta");
    return node;
  }

  private hostMember(member: keyof CellHost): TypeScript.Expression {
    return this.make.createPropertyAccessExpression(this.make.createIdentifier(HOST), member);
  }

  private callHost(member: keyof CellHost, args: readonly TypeScript.Expression[]): TypeScript.Expression {
    return this.make.createCallExpression(this.hostMember(member), undefined, args);
  }

  /** Without this a new node has no line in the source map. */
  private placed<Node extends TypeScript.Node>(node: Node, from: TypeScript.Node): Node {
    return this.ts.setSourceMapRange(node, from);
  }
}
