<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" xmlns:pcs="PCSched">
  <ribbon>
    <tabs>
      <!-- The workbook and the add-in share this tab through idQ. The workbook hides its groups
           while the add-in is loaded; the build takes getVisible out of the add-in's copy. -->
      <tab idQ="pcs:tab" label="PCSched" keytip="PC">
        <group id="planGroup" label="Plan" getVisible="PCSchedShowGroup">
          <button id="startTheDay" label="Start the day" size="large" imageMso="GoToToday" keytip="A"
                  onAction="PCSchedStartTheDay" screentip="Start the day"
                  supertip="Read the files on the Files sheet again, set Now to the clock, and re-plan. The Changes sheet shows what needs a decision. One Undo takes it all back."/>
          <button id="optimise" label="Optimise" size="large" imageMso="MacroPlay" keytip="O"
                  onAction="PCSchedOptimise" screentip="Optimise"
                  supertip="Find what to make and in what order, within your limits. The search starts from the plan you have, so a second click never makes it worse."/>
          <button id="replan" label="Re-plan" size="large" imageMso="Refresh" keytip="E"
                  onAction="PCSchedReplan" screentip="Re-plan"
                  supertip="Fit today's orders into the plan you have, moving as little as possible. The Changes sheet lists what moved. Set Now first."/>
          <button id="undoStep" label="Undo" size="large" imageMso="Undo" keytip="Z"
                  onAction="PCSchedUndo" screentip="Undo the last import or run"
                  supertip="Put back the tables and the plan from before the last import or run, which Excel's own Undo cannot. Click it again to redo."/>
          <button id="stop" label="Stop" size="large" imageMso="CancelRequest" keytip="T"
                  onAction="PCSchedStop" screentip="Stop the search"
                  supertip="End the search that is running, and keep the best plan so far. On Windows, Esc does the same."/>
          <button id="checkPlan" label="Check plan" size="large" imageMso="AcceptInvitation" keytip="C"
                  onAction="PCSchedCheckPlan" screentip="Check plan"
                  supertip="Score the plan as you changed it on the sheet By line, or typed it in the yellow row of the Plan sheet. Shows what the change costs, and where a limit cuts the plan short."/>
          <button id="keepAsPins" label="Keep as pins" size="large" imageMso="Lock" keytip="P"
                  onAction="PCSchedKeepAsPins" screentip="Keep your changes"
                  supertip="Put the work that you moved or marked on the sheet By line into Pins, so that Optimise and Re-plan leave it there."/>
        </group>
        <group id="dataGroup" label="Data" getVisible="PCSchedShowGroup">
          <button id="importFiles" label="Import files" size="large" imageMso="ImportExcel" keytip="M"
                  onAction="PCSchedImportFiles" screentip="Import files"
                  supertip="Choose your exports, all at once: orders, products, routes, machines and so on. PCSched works out which is which. From an example, it makes a new workbook of them."/>
          <button id="readAgain" label="Read again" size="large" imageMso="RefreshAll" keytip="G"
                  onAction="PCSchedReadAgain" screentip="Read the files again"
                  supertip="Read the same files again, with the answers that you gave on the Columns sheet. The plan stays as it is."/>
          <button id="checkData" label="Check data" size="large" imageMso="DataValidation" keytip="K"
                  onAction="PCSchedCheckData" screentip="What was understood?"
                  supertip="Read your data back in plain words, before any search: the open questions, one order worked through, and each line's work against its open hours."/>
        </group>
        <group id="ordersGroup" label="Orders" getVisible="PCSchedShowGroup">
          <button id="importOrders" label="Import orders" size="large" imageMso="ImportTextFile" keytip="I"
                  onAction="PCSchedImportOrders" screentip="Import orders"
                  supertip="Choose an export of your order book. It is checked, and then becomes the orders that are planned."/>
          <button id="promise" label="Promise date" size="large" imageMso="DateAndTimeInsert" keytip="D"
                  onAction="PCSchedPromise" screentip="When could a new order be ready?"
                  supertip="Type a product and a quantity in the yellow cells of the Promises sheet. You get the earliest date that makes no firm order later."/>
          <button id="addOrder" label="Add order" size="large" imageMso="TableRowsInsertBelowExcel" keytip="B"
                  onAction="PCSchedAddOrder" screentip="Take the promised order"
                  supertip="Add the order in the yellow cells of the Promises sheet to Orders and to the plan, with the promised date as its deadline."/>
          <button id="exportDates" label="Export dates" size="large" imageMso="ExportTextFile" keytip="X"
                  onAction="PCSchedExportDates" screentip="Finish dates for your business system"
                  supertip="Save each order's finish date as a CSV file in your Documents folder."/>
        </group>
        <group id="questionsGroup" label="Questions" getVisible="PCSchedShowGroup">
          <button id="why" label="Why" size="large" imageMso="ZoomPrintPreviewExcel" keytip="Y"
                  onAction="PCSchedWhy" screentip="Why this plan?"
                  supertip="Show which limits hold the plan back, and why each product is left out, short of demand or late."/>
          <button id="whatIf" label="What if" size="large" imageMso="WhatIfAnalysisMenu" keytip="W"
                  onAction="PCSchedWhatIf" screentip="What if a limit were eased?"
                  supertip="Ease each limit in turn and rank what you would gain. It tells you whether overtime or more material is worth it."/>
          <button id="frontier" label="Frontier" size="large" imageMso="ChartTypeXYScatterInsertGallery" keytip="F"
                  onAction="PCSchedFrontier" screentip="Profit or satisfaction?"
                  supertip="List the plans that trade profit against customer satisfaction, so that you can pick one."/>
          <button id="usePoint" label="Use point" size="large" imageMso="AcceptTask" keytip="U"
                  onAction="PCSchedUsePoint" screentip="Use the picked plan"
                  supertip="Make the plan that you picked on the Frontier sheet the current plan."/>
          <button id="risk" label="Risk" size="large" imageMso="ErrorChecking" keytip="R"
                  onAction="PCSchedRisk" screentip="How risky is this plan?"
                  supertip="Replay the plan thousands of times with varying labour times and breakdowns. Shows the range of profit and each unit's chance of being late."/>
          <button id="study" label="Study" size="large" imageMso="ChartTypeLineInsertGallery" keytip="S"
                  onAction="PCSchedStudy" screentip="Study the search settings"
                  supertip="Run the paper's method ten times at each mutation and crossover rate. This takes longer than the other buttons and leaves your plan alone."/>
        </group>
        <group id="startGroup" label="Start" getVisible="PCSchedShowGroup">
          <button id="newWorkbook" label="New workbook" size="large" imageMso="FileNew" keytip="N"
                  onAction="PCSchedNewWorkbook" screentip="New workbook"
                  supertip="Make a fresh planning workbook in your Documents folder, filled with an example, and open it."/>
          <button id="help" label="Help" size="large" imageMso="Help" keytip="H"
                  onAction="PCSchedHelp" screentip="Help"
                  supertip="How to start, and what to do if a button does not work."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
